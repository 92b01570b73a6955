import type { Clash, ClashList } from "#protocol";
import { EXIT_REFUSED, UsageError } from "../../failure.ts";
import { mostShown, type Output } from "../../output.ts";
import { projectPath, Remote, type RemoteOptions, segment } from "../../remote/remote.ts";
import { describeClash, describeClashEvent, describeClashList } from "../../reports/clashes.ts";
import { t } from "../../texts/issues.ts";
import { readTests, testPath } from "./clash-tests.ts";

interface ListOptions extends RemoteOptions {
  readonly wait?: boolean;
  readonly status?: string;
  readonly groupBy?: string;
  readonly all?: boolean;
}

const clashPath = (project: string, id: string): string => `${projectPath(project)}/clashes/${segment(id)}`;

export async function listClashes(
  project: string,
  test: string | undefined,
  options: ListOptions,
  output: Output,
): Promise<number> {
  const remote = new Remote(options);
  const names = test === undefined ? (await readTests(remote, project)).tests.map(({ name }) => name) : [test];
  // A script must not take a project that is never tested for one without clashes.
  if (names.length === 0) throw new UsageError(t("noClashTest", { project }));
  const query = { wait: options.wait ? "true" : undefined, status: options.status, groupBy: options.groupBy };
  const lists: (ClashList & { test: string })[] = [];
  for (const name of names) {
    output.progress(t("testing", { name }));
    let list: ClashList;
    do list = await remote.json("GET", `${testPath(project, name)}/clashes`, { query });
    while (options.wait && !list.current);
    lists.push({ test: name, ...list });
  }
  const lines = lists.flatMap((list) => describeClashList(list.test, list, mostShown(options.all)));
  output.result(test === undefined ? { tests: lists } : lists[0], lines);
  return lists.some(({ clashes }) => clashes.some(({ status }) => status === "open")) ? EXIT_REFUSED : 0;
}

export async function showClash(project: string, id: string, options: RemoteOptions, output: Output): Promise<void> {
  const clash = await new Remote(options).json<Clash>("GET", clashPath(project, id));
  output.result(clash, [
    `${clash.test}:`,
    ...describeClash(clash),
    t("clashHistory"),
    ...clash.history.map(describeClashEvent),
  ]);
}

export async function acceptClash(
  project: string,
  id: string,
  options: RemoteOptions & { readonly reason: string },
  output: Output,
): Promise<void> {
  const body = JSON.stringify({ reason: options.reason });
  const clash = await new Remote(options).json<Clash>("PUT", `${clashPath(project, id)}/acceptance`, { body });
  output.result(clash, [t("clashAccepted", { id })]);
}

export async function reopenClash(project: string, id: string, options: RemoteOptions, output: Output): Promise<void> {
  await new Remote(options).delete(`${clashPath(project, id)}/acceptance`);
  output.result({ reopened: id }, [t("clashReopened", { id })]);
}
