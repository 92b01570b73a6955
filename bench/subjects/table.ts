import { text } from "node:stream/consumers";
import type { Cell, Table, TableRequest } from "#protocol";
import { largest, runTool } from "../peer-tools.ts";
import { Server } from "../server.ts";
import type { BenchModel, Comparison, Subject } from "../subject.ts";
import { inTurns, median } from "../timing.ts";

const COLUMNS = ["Name", "container.Name", "type.Name", "material.Name", "/Pset_.*Common/.Reference"];
const WHERE = "IfcElement";
/** IfcOpenShell takes seconds, and keeps nothing from one table to the next. */
const PEER_RUNS = 2;
const COMMITS_A_RUN = 20;
const WALLS_A_SET = 10;

export const table: Subject = {
  name: "table",
  title: "A table of five columns, over HTTP",
  async *run(models, runs) {
    const server = await Server.start();
    try {
      yield* againstIfcOpenShell(server, largest(models), runs);
      for (const marks of [false, true]) yield await afterACommit(server, marks, runs);
    } finally {
      await server.stop();
    }
  },
};

async function timeTable(server: Server, model: string, request: TableRequest): Promise<[number, Table]> {
  const start = performance.now();
  const answer = await server.ask<Table>("POST", `${model}/tables`, JSON.stringify(request));
  return [performance.now() - start, answer];
}

async function* againstIfcOpenShell(server: Server, model: BenchModel, runs: number): AsyncIterable<Comparison> {
  const script = [
    "import sys, time, json, ifcopenshell, ifcopenshell.util.selector as s",
    "model = ifcopenshell.open(sys.argv[1])",
    `elements, times = model.by_type('${WHERE}'), []`,
    `for run in range(${PEER_RUNS}):`,
    "  start = time.perf_counter()",
    `  rows = {e.GlobalId: [s.get_element_value(e, c) for c in ${JSON.stringify(COLUMNS)}] for e in elements}`,
    "  times.append((time.perf_counter() - start) * 1000)",
    "print(json.dumps({'times': times, 'rows': rows}, default=str))",
  ];
  const theirs: { times: number[]; rows: Record<string, Cell[]> } = JSON.parse(
    String(runTool("ifc-python", model, (file) => ["-c", script.join("\n"), file])),
  );
  const request = { where: WHERE, columns: COLUMNS };
  await text(await server.call("PUT", "large", model.bytes));
  const [cold, { rows }] = await timeTable(server, "large", request);
  const differing = rows.filter(({ key, cells }) => JSON.stringify(cells) !== JSON.stringify(theirs.rows[key]));
  if (rows.length !== Object.keys(theirs.rows).length) throw new Error("The two tables have different rows.");
  const [warm] = await inTurns(runs, [async () => (await timeTable(server, "large", request))[0]]);
  const peer = { label: "IfcOpenShell get_element_value", figures: theirs.times };
  const measure = `${rows.length} rows of ${model.name}, ${differing.length} of them unlike the peer's`;
  yield { measure, subject: { label: "ifcsync", figures: warm }, peer };
  yield { measure: "The same, the server's first table", subject: { label: "ifcsync", figures: [cold] }, peer };
}

/** One wall is renamed, and the open table asks for what changed. */
async function afterACommit(server: Server, marks: boolean, runs: number): Promise<Comparison> {
  // A finding marks the column that names its property, and not one with a pattern.
  const request = { where: "IfcWall", columns: [...COLUMNS.slice(0, -1), "Pset_WallCommon.Reference"], marks };
  async function openTable(walls: number): Promise<() => Promise<number>> {
    const model = `walls-${walls}`;
    if (!marks) await text(await server.call("PUT", model, wallsModel(walls)));
    const [, { rows, revisions }] = await timeTable(server, model, request);
    if (rows.length !== walls) throw new Error(`The table of ${walls} walls has ${rows.length} rows.`);
    if (marks && !rows.every((row) => row.marks)) throw new Error("A row lacks its mark.");
    let since = revisions[model];
    async function update(): Promise<number> {
      const ops = [{ op: "set", id: rows[(since * 7919) % walls].key, attribute: "Name", value: `At ${since}` }];
      await server.ask("POST", `${model}/commits`, JSON.stringify({ ops }));
      const [milliseconds, changes] = await timeTable(server, model, { ...request, since });
      if (changes.rows.length !== 1 || changes.rows[0].cells[0] !== ops[0].value) throw new Error("A wrong update.");
      since = changes.revisions[model];
      return milliseconds;
    }
    return async () => {
      const times = [];
      while (times.length < COMMITS_A_RUN) times.push(await update());
      return median(times);
    };
  }
  const [large, small] = await inTurns(runs, [await openTable(100_000), await openTable(1000)]);
  return {
    measure: `An open table's update after a commit${marks ? ", with marks" : ""}`,
    subject: { label: "100,000 rows", figures: large },
    peer: { label: "1,000 rows", figures: small },
  };
}

/** Walls on one storey, of one type and one material. Their Reference should be a text, so every row has a mark. */
function wallsModel(walls: number): Uint8Array {
  const root = (id: number): string => `'${String(id).padStart(22, "0")}',$`;
  const ids = Array.from({ length: walls }, (_, at) => 100 + at * 4);
  const list = (some: number[]): string => `(${some.map((id) => `#${id}`)})`;
  const setOf = (id: number, at: number): string[] => [
    `#${id + 1}=IFCPROPERTYSINGLEVALUE('Reference',$,IFCINTEGER(${at}),$);`,
    `#${id + 2}=IFCPROPERTYSET(${root(id + 2)},'Pset_WallCommon',$,(#${id + 1}));`,
    `#${id + 3}=IFCRELDEFINESBYPROPERTIES(${root(id + 3)},$,$,${list(ids.slice(at, at + WALLS_A_SET))},#${id + 2});`,
  ];
  const lines = [
    "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');FILE_SCHEMA(('IFC4'));ENDSEC;DATA;",
    `#1=IFCPROJECT(${root(1)},'Project',$,$,$,$,$,$);`,
    `#2=IFCBUILDINGSTOREY(${root(2)},'Storey',$,$,$,$,$,$,0.);`,
    `#3=IFCRELAGGREGATES(${root(3)},$,$,#1,(#2));`,
    `#4=IFCRELCONTAINEDINSPATIALSTRUCTURE(${root(4)},$,$,${list(ids)},#2);`,
    `#5=IFCWALLTYPE(${root(5)},'Type',$,$,$,$,$,$,.STANDARD.);`,
    `#6=IFCRELDEFINESBYTYPE(${root(6)},$,$,${list(ids)},#5);`,
    "#7=IFCMATERIAL('Brick',$,$);",
    `#8=IFCRELASSOCIATESMATERIAL(${root(8)},$,$,${list(ids)},#7);`,
    ...ids.map((id, at) => `#${id}=IFCWALL(${root(id)},'Wall ${at}',$,$,$,$,$,$);`),
    ...ids.flatMap((id, at) => (at % WALLS_A_SET === 0 ? setOf(id, at) : [])),
    "ENDSEC;END-ISO-10303-21;",
  ];
  return Buffer.from(lines.join("\n"));
}
