import type { Schedule, ScheduleRequest, TableUnits } from "#protocol";
import type { Output } from "../../output.ts";
import { projectPath, Remote, type RemoteOptions, segment } from "../../remote/remote.ts";
import { table } from "../../reports/text-table.ts";
import { t } from "../../texts/files.ts";
import { headings } from "../../texts/headings.ts";
import { definitionOf, deliverTable, remoteTable } from "./query.ts";

interface SaveOptions extends RemoteOptions {
  readonly columns: string;
  readonly sort?: string;
  readonly group?: string;
  readonly model?: string[];
  readonly units?: TableUnits;
}

const schedulePath = (project: string, name: string): string => `${projectPath(project)}/schedules/${segment(name)}`;

export async function save(
  project: string,
  name: string,
  where: string,
  options: SaveOptions,
  output: Output,
): Promise<void> {
  const remote = new Remote(options);
  const path = schedulePath(project, name);
  const wanted: ScheduleRequest = { ...definitionOf(where, options), models: options.model };
  const saved = await remote.json<Schedule>("PUT", path, { body: JSON.stringify(wanted) });
  const address = `${remote.url}${path}/table?format=csv`;
  output.result({ ...saved, address }, [t("scheduleSaved", { name: saved.name }), address]);
}

export async function list(project: string, options: RemoteOptions, output: Output): Promise<void> {
  const { schedules } = await new Remote(options).json<{ schedules: Schedule[] }>(
    "GET",
    `${projectPath(project)}/schedules`,
  );
  const rows = schedules.map(({ name, where, by }) => [name, where, by]);
  output.result({ schedules }, table([headings("NAME", "QUERY", "SAVED BY"), ...rows]));
}

export async function show(
  project: string,
  name: string,
  options: RemoteOptions & { readonly at?: string; readonly output?: string },
  output: Output,
): Promise<void> {
  const source = remoteTable(new Remote(options), "GET", `${schedulePath(project, name)}/table`, {
    query: { at: options.at },
  });
  await deliverTable(source, options.output, output);
}

export async function remove(project: string, name: string, options: RemoteOptions, output: Output): Promise<void> {
  await new Remote(options).delete(schedulePath(project, name));
  output.result({ removed: name }, [t("scheduleRemoved", { name })]);
}
