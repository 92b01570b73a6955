import { buffer } from "node:stream/consumers";
import { readStep } from "#formats";
import { ModelState } from "#model";
import type { Commit, Op } from "#protocol";
import { HAS_PEAK_MEMORY } from "../peak-memory.ts";
import { bothSizes } from "../peer-tools.ts";
import { Server } from "../server.ts";
import type { BenchModel, Comparison, Subject } from "../subject.ts";
import { globalIds } from "../workload.ts";

/** Each job takes seconds, and has a new server to itself. */
const RUNS_PER_PASS = 3;
const RENAMED = 2000;
/** In the model as it is, and in the grown one. */
const WITH_PROPERTY = [2000, 20_000];

/** The peak is that of the server's whole life so far, in MB. */
interface Cost {
  readonly milliseconds: number;
  readonly peak: number;
}

export const largeCommits: Subject = {
  name: "large-commits",
  title: "Commits with thousands of changes",
  async *run(models, runs) {
    const sizes = bothSizes(models);
    const [model] = sizes;
    const passes = Math.ceil(runs / RUNS_PER_PASS);
    const { storey, elements } = survey(model);

    const [validations, deletions, reverts, pushes]: Cost[][] = [[], [], [], []];
    for (let pass = 0; pass < passes; pass++) {
      await withImported(model, async (server) => validations.push(await cost(server, "GET", "/findings/groups")));
      await withImported(model, async (server) => {
        deletions.push(await commit(server, [{ op: "delete", id: storey, cascade: true }]));
        reverts.push(await cost(server, "POST", "/commits/2/revert", "{}", 1));
      });
      await withImported(model, async (server) => {
        const keys = elements.slice(0, RENAMED);
        const edited = withRenamed(await buffer(await server.call("GET", "large/export")), keys);
        pushes.push(await cost(server, "POST", "/pushes", edited, keys.length));
      });
    }
    const validation = `a full validation of ${model.name}`;
    yield* compare("deleting the fullest storey", deletions, validation, validations);
    yield* compare("reverting that", reverts, validation, validations);
    yield* compare(`a push that renames ${count(Math.min(RENAMED, elements.length))}`, pushes, validation, validations);

    for (const [at, sized] of sizes.entries()) {
      const keys = (sized === model ? elements : survey(sized).elements).slice(0, WITH_PROPERTY[at]);
      const ops = keys.map((id): Op => ({ op: "setProperty", id, pset: "Review", name: "Status", value: "Seen" }));
      const [imports, commits]: Cost[][] = [[], []];
      for (let pass = 0; pass < passes; pass++) {
        imports.push(await withImported(sized, async (server) => commits.push(await commit(server, ops))));
      }
      yield* compare(`a property on ${count(ops.length)}`, commits, `the import of ${sized.name}`, imports);
    }
  },
};

const count = (elements: number): string => `${elements.toLocaleString("en")} elements`;

function* compare(job: string, costs: Cost[], peer: string, peerCosts: Cost[]): Iterable<Comparison> {
  const sides = (figure: keyof Cost): Pick<Comparison, "subject" | "peer"> => ({
    subject: { label: job, figures: costs.map((each) => each[figure]) },
    peer: { label: peer, figures: peerCosts.map((each) => each[figure]) },
  });
  yield { measure: "Time", ...sides("milliseconds") };
  if (HAS_PEAK_MEMORY) yield { measure: "The server's peak", unit: "MB", ...sides("peak") };
}

/** Resolves with the cost of the import. */
async function withImported({ bytes }: BenchModel, use: (server: Server) => Promise<unknown>): Promise<Cost> {
  const server = await Server.start();
  try {
    const imported = await cost(server, "PUT", "", bytes);
    await use(server);
    return imported;
  } finally {
    await server.stop();
  }
}

const commit = (server: Server, ops: Op[]): Promise<Cost> =>
  cost(server, "POST", "/commits", JSON.stringify({ ops }), ops.length);

/** Up to the answer's last byte. One with fewer than `leastChanges` throws, so that it cannot pass for a quick one. */
async function cost(
  server: Server,
  method: string,
  path: string,
  body?: Uint8Array | string,
  leastChanges = 0,
): Promise<Cost> {
  const start = performance.now();
  const answer = await buffer(await server.call(method, `large${path}`, body));
  const milliseconds = performance.now() - start;
  const { changes = [] }: Partial<Commit> = leastChanges > 0 ? JSON.parse(answer.toString()) : {};
  if (changes.length < leastChanges) throw new Error(`${method} ${path} made only ${changes.length} changes.`);
  return { milliseconds, peak: HAS_PEAK_MEMORY ? server.peakMemory() : Number.NaN };
}

/** The keys of the model's elements, and that of the storey which contains the most elements. */
function survey({ name, bytes }: BenchModel): { storey: string; elements: string[] } {
  const state = ModelState.open(readStep(bytes));
  const elements = globalIds(state.graph, "IfcElement");
  const containers = state
    .entities({ type: "IfcElement", limit: elements.length })
    .entities.map((each) => each.container);
  const held = (storey: string): number => containers.filter((container) => container === storey).length;
  const [storey] = globalIds(state.graph, "IfcBuildingStorey").sort((a, b) => held(b) - held(a));
  if (!storey) throw new Error(`${name} has no storey to delete.`);
  return { storey, elements };
}

function withRenamed(exported: Uint8Array, keys: readonly string[]): Buffer {
  const file = readStep(exported);
  const { graph } = ModelState.open(file);
  const ids = keys.flatMap((key) => graph.withGlobalId(key));
  return Buffer.concat(
    file.write(new Map(ids.map((id) => [id, file.splice(file.rowOf(id), new Map([[2, `Pushed ${id}`]]))]))),
  );
}
