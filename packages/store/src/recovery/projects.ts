import { say } from "#messages/recovery";
import type { Catalog } from "../catalog/catalog.ts";
import type { Environment } from "../environment.ts";
import { type ProjectRecord, projectOfStream, streamOfProject } from "../projects/project-record.ts";
import { recoverRecords } from "./records.ts";
import { remainsOf } from "./remains.ts";
import type { RecoveryStep } from "./step.ts";

/** Lists each project whose listing was lost, and joins what is left of each one's records. */
export async function recoverProjects(
  { log }: Environment,
  catalog: Catalog,
  acceptLoss: boolean,
): Promise<RecoveryStep[]> {
  const steps: RecoveryStep[] = [];
  const streams = await log.streams();
  const listed = new Set(catalog.projects.list().map(({ id }) => id));
  for (const id of streams.flatMap((stream) => projectOfStream(stream) ?? [])) {
    if (listed.has(id)) continue;
    const records: ProjectRecord[] = [];
    const { later } = await remainsOf<ProjectRecord>(log, streamOfProject(id), ([{ record }]) => records.push(record));
    const first = records[0] ?? later.find(({ links }) => links.length > 0)?.links[0].record;
    if (!first) continue;
    const project = { id, name: first.project, created: first.time };
    await catalog.record(undefined, () => ({ kind: "project-created", project }));
    steps.push({ outcome: "mended", detail: say("projectListed", { name: JSON.stringify(project.name) }) });
  }
  for (const { id, name } of catalog.projects.list()) {
    const [stream, what] = [streamOfProject(id), say("projectRecord", { name: JSON.stringify(name) })];
    if (streams.includes(stream)) steps.push(...(await recoverRecords(log, stream, what, acceptLoss)));
    else {
      if (acceptLoss) await log.create(stream);
      steps.push({ outcome: acceptLoss ? "cut" : "refused", detail: say("recordMissing", { What: what }) });
    }
  }
  return steps;
}
