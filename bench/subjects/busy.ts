import { buffer } from "node:stream/consumers";
import { setTimeout } from "node:timers/promises";
import { readStep } from "#formats";
import type { EntityPage } from "#model";
import type { Commit, Op } from "#protocol";
import { Child } from "../live/child.ts";
import { startIfcsync } from "../live/ifcsync.ts";
import { bothSizes, largest, smallest } from "../peer-tools.ts";
import type { Server } from "../server.ts";
import type { Subject } from "../subject.ts";
import { quantile } from "../timing.ts";

const IDLE_MS = 2000;
/** What a job leaves to be done just after its answer, such as a snapshot, delays edits too. */
const AFTER_ANSWER_MS = 250;
/** One pass over the jobs times thousands of edits. */
const RUNS_PER_PASS = 3;
const PAGE = 10_000;
const BULK_PAGES = 2;
const ELEMENTS = `large/entities?type=IfcElement&limit=${PAGE}`;
/** A text that nothing has, so that the search cannot stop early. */
const SEARCH = "large/entities?q=no-such-text";

/** The delays of the edits that were made during one job. */
interface Delays {
  readonly job: string;
  readonly milliseconds: number[];
}

export const busy: Subject = {
  name: "busy",
  title: "Edits to another model during heavy work",
  async *run(models, runs) {
    const { bytes } = largest(bothSizes(models));
    const size = `${Math.round(bytes.length / 1e6)} MB`;
    const count = Math.ceil(runs / RUNS_PER_PASS);
    const passes: Delays[][] = [];
    while (passes.length < count) {
      const jobs: Delays[] = [];
      passes.push(jobs);
      for await (const delays of pass(smallest(models).bytes, bytes)) {
        const at = jobs.push(delays) - 1;
        // The last pass gives each row as its job ends, so that a job which fails does not cost the earlier rows.
        if (passes.length < count || at === 0) continue;
        for (const [measure, share] of Object.entries({ p99: 0.99, worst: 1 })) {
          const figures = (job: number): number[] => passes.map((each) => quantile(each[job].milliseconds, share));
          yield {
            measure: `An edit, ${measure}`,
            subject: { label: `while ${size} ${delays.job}`, figures: figures(at) },
            peer: { label: jobs[0].job, figures: figures(0) },
          };
        }
      }
    }
  },
};

/** The delays on an idle server come first. Answers are parsed between jobs, as this process shares the machine. */
async function* pass(small: Uint8Array, large: Uint8Array): AsyncIterable<Delays> {
  const { server } = await startIfcsync(small);
  const bystander = new Child(new URL("../live/bystander.ts", import.meta.url), [server.url, server.token]);
  async function* during<Result>(job: string, work: () => Promise<Result>): AsyncGenerator<Delays, Result> {
    await bystander.ask({});
    const result = await work();
    await setTimeout(AFTER_ANSWER_MS);
    yield { job, milliseconds: await bystander.ask<number[]>({}) };
    return result;
  }
  const asking = (method: string, path: string, body?: Uint8Array | string) => async (): Promise<Buffer> =>
    buffer(await server.call(method, path, body));
  const committing = (ops: Op[]) => asking("POST", "large/commits", JSON.stringify({ ops }));
  try {
    await bystander.ask();
    await setTimeout(IDLE_MS);
    yield* during("nothing else runs", () => setTimeout(IDLE_MS));
    yield* during("is imported", asking("PUT", "large", large));
    yield* during("is searched", asking("GET", SEARCH));
    const listed = yield* during("is listed", asking("GET", ELEMENTS));
    const storey = await fullestStorey(server, JSON.parse(listed.toString()));
    yield* during("is checked", asking("GET", "large/findings/groups"));
    const exported = yield* during("is exported", async () => (await server.call("GET", "large/export")).toArray());

    const { bytes, walls } = withWallsRenamed(Buffer.concat(exported));
    const push = asking("POST", "large/pushes", bytes);
    expectChanges(yield* during(`is pushed with ${walls.toLocaleString("en")} walls renamed`, push), "push", walls);

    const deletion = committing([{ op: "delete", id: storey.key, cascade: true }]);
    expectChanges(yield* during("loses a storey", deletion), "deletion", storey.elements);

    const keys = await bulkKeys(server);
    const bulk = committing(
      keys.map((id) => ({ op: "setProperty", id, pset: "Review", name: "Status", value: "Seen" })),
    );
    expectChanges(yield* during(`has ${keys.length.toLocaleString("en")} properties set`, bulk), "commit", keys.length);
  } finally {
    await bystander.stop();
    await server.stop();
  }
}

/** So that a job which did less than it should cannot pass for a light one. */
function expectChanges(answer: Buffer, job: string, least: number): void {
  const { changes }: Commit = JSON.parse(answer.toString());
  if (changes.length < least) throw new Error(`The ${job} made ${changes.length} changes, and not ${least} or more.`);
}

/** The storey that contains the most of the listed elements. */
async function fullestStorey(server: Server, listed: EntityPage): Promise<{ key: string; elements: number }> {
  const storeys = await server.ask<EntityPage>("GET", `large/entities?type=IfcBuildingStorey&limit=${PAGE}`);
  if (storeys.entities.length === 0) throw new Error("The largest model has no storey to delete.");
  return storeys.entities
    .map(({ key }) => ({ key, elements: listed.entities.filter(({ container }) => container === key).length }))
    .reduce((a, b) => (b.elements > a.elements ? b : a));
}

async function bulkKeys(server: Server): Promise<string[]> {
  const keys: string[] = [];
  let after = "";
  for (let page = 0; page < BULK_PAGES; page++) {
    const { entities, next } = await server.ask<EntityPage>("GET", ELEMENTS + after);
    keys.push(...entities.map(({ key }) => key));
    if (!next) break;
    after = `&after=${encodeURIComponent(next)}`;
  }
  return keys;
}

function withWallsRenamed(exported: Uint8Array): { bytes: Buffer; walls: number } {
  const file = readStep(exported);
  const wallKeywords = ["IFCWALL", "IFCWALLSTANDARDCASE"].map((keyword) => file.keywords.indexOf(keyword));
  const renamed = new Map<number, ReturnType<typeof file.splice>>();
  file.keywordOf.forEach((keyword, row) => {
    if (wallKeywords.includes(keyword)) renamed.set(file.ids[row], file.splice(row, new Map([[2, `Pushed ${row}`]])));
  });
  if (renamed.size === 0) throw new Error("The largest model has no wall to rename.");
  return { bytes: Buffer.concat(file.write(renamed)), walls: renamed.size };
}
