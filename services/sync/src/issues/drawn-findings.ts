import type { Readable } from "node:stream";
import { type BcfTopic, writeBcf } from "#formats";
import { ProblemError } from "#protocol";
import type { ModelHandle, ServiceStore } from "#store";
import type { FindingTopic } from "#validation";

interface FindingReport {
  readonly project?: string;
  readonly topics: readonly FindingTopic[];
  readonly fileName: string;
  /** The revision, or its name, that the findings are of. By default the newest. */
  readonly at?: string;
}

/** A BCF file whose topics are drawn as it is read. It names one model, so its cameras are in that model's axes. */
export function drawnFindings(
  store: ServiceStore,
  { id, branch }: ModelHandle,
  { at, ...report }: FindingReport,
): Readable {
  const scope = { project: store.catalog.findModelById(id)?.project ?? null, model: id };
  const keys = new Map<BcfTopic, readonly string[]>(report.topics.map((topic) => [topic, topic.keys]));
  let canDraw = true;
  return writeBcf({ ...report, author: "ifcsync", time: new Date() }, async (topic) => {
    if (!canDraw) return { view: {} };
    const elements = (keys.get(topic) ?? []).map((key) => ({ model: id, key }));
    try {
      return await store.geometry.call("picture", { ...scope, sources: { [id]: { branch, at } }, elements });
    } catch (err) {
      if (!(err instanceof ProblemError) || err.problem.code !== "unavailable") throw err;
      store.environment.logger?.warn({ err, model: id }, "findings are exported without their pictures");
      canDraw = false;
      return { view: {} };
    }
  });
}
