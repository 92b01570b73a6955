import { text } from "node:stream/consumers";
import { HAS_PEAK_MEMORY } from "../peak-memory.ts";
import { largest } from "../peer-tools.ts";
import { Server } from "../server.ts";
import type { Subject } from "../subject.ts";

const IMPORTS = 50;
const BUDGET_MB = 200;
const LANDED = "landed";
const REFUSED = "got 503 with Retry-After";

export const burst: Subject = {
  name: "burst",
  title: `${IMPORTS} imports at once, within a memory budget`,
  async *run(models) {
    const { name, bytes } = largest(models);
    const server = await Server.start("--memory-budget", `${BUDGET_MB}MB`);
    try {
      const idle = HAS_PEAK_MEMORY ? server.peakMemory() : undefined;
      const outcomes = await Promise.all(
        Array.from({ length: IMPORTS }, (_, at) => upload(server, `model-${at}`, bytes)),
      );
      const count = (outcome: string): number => outcomes.filter((each) => each === outcome).length;
      for (const outcome of new Set([LANDED, REFUSED, ...outcomes])) {
        yield {
          measure: name,
          unit: "imports",
          subject: { label: outcome, figures: [count(outcome)] },
          peer: { label: "sent", figures: [IMPORTS] },
        };
      }
      if (idle !== undefined) {
        const subject = { label: "the server", figures: [server.peakMemory()] };
        for (const [label, figure] of Object.entries({ "its budget": BUDGET_MB, "before the imports": idle })) {
          yield { measure: "Peak resident memory", unit: "MB", subject, peer: { label, figures: [figure] } };
        }
      }
      const failed = IMPORTS - count(LANDED) - count(REFUSED);
      if (failed > 0) throw new Error(`${failed} imports neither landed nor ${REFUSED}.`);
    } finally {
      await server.stop();
    }
  },
};

/** Resolves with what became of the import, in words. */
async function upload(server: Server, model: string, bytes: Uint8Array): Promise<string> {
  try {
    const response = await server.send("PUT", model, bytes);
    await text(response);
    if (response.statusCode === 201) return LANDED;
    return response.statusCode === 503 && response.headers["retry-after"] ? REFUSED : `got ${response.statusCode}`;
  } catch (error) {
    return `got no answer (${error instanceof Error ? error.message : error})`;
  }
}
