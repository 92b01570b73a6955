import { readStep } from "#formats";
import { ModelState } from "#model";
import { parseQuery, QueryIndex } from "#query";
import { largest, runTool } from "../peer-tools.ts";
import type { Subject } from "../subject.ts";
import { timed } from "../timing.ts";

const QUERIES = [
  "IfcWall, Pset_WallCommon.IsExternal=TRUE",
  'IfcDoor, IfcWindow, location="Floor Plan_1st Floor"',
  "IfcElement, ! IfcOpeningElement, material=/.*Concrete.*/",
  'IfcDoor, OverallWidth>"0.8" + IfcSlab, PredefinedType=FLOOR',
  "IfcElement, /Pset_.*Common/.LoadBearing=TRUE",
];
/** Not counted, as the peer's first round is not: V8 compiles the code meanwhile. */
const WARM_UP_ROUNDS = 20;

interface PeerAnswer {
  readonly seconds: number;
  readonly ids: string[];
}

export const query: Subject = {
  name: "query",
  title: "Selecting with a query, from its text to the set of entities",
  async *run(models, runs) {
    const model = largest(models);
    const file = readStep(model.bytes);
    // The tool answers in one process, so its first round is its cold one.
    const output = runTool("ifc-select", model, (path) => [
      path,
      ...Array(runs + 1)
        .fill(QUERIES)
        .flat(),
    ]);
    const answers: PeerAnswer[] = output
      .toString()
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
    const peerTimes = (at: number): number[] =>
      answers.filter((_, place) => place % QUERIES.length === at).map(({ seconds }) => seconds * 1000);
    const state = ModelState.open(file);
    const index = new QueryIndex(state);
    const select = (text: string): [number, number[]] => timed(() => index.select(parseQuery(text)));

    yield {
      measure: `The first query after opening, with no index, ${model.name}`,
      subject: { label: "ifcsync", figures: [select(QUERIES[0])[0]] },
      peer: { label: "IfcOpenShell", figures: peerTimes(0).slice(0, 1) },
    };
    for (let round = 0; round < WARM_UP_ROUNDS; round++) QUERIES.forEach(select);
    for (const [at, text] of QUERIES.entries()) {
      const keys = select(text)[1].map((id) => state.graph.keyOf(id));
      if (keys.sort().join() !== answers[at].ids.join()) throw new Error(`IfcOpenShell selects otherwise: ${text}`);
      yield {
        measure: `${text} (${keys.length} found)`,
        subject: { label: "ifcsync", figures: Array.from({ length: runs }, () => select(text)[0]) },
        peer: { label: "IfcOpenShell", figures: peerTimes(at).slice(1) },
      };
    }
  },
};
