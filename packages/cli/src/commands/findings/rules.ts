import { writeFile } from "node:fs/promises";
import { basename } from "node:path";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import type { Commit, ProjectRules, RuleSettings } from "#protocol";
import { cannot, UsageError } from "../../failure.ts";
import { readIdsFile } from "../../files/ids-file.ts";
import { type Output, size } from "../../output.ts";
import { modelPath, projectPath, Remote, type RemoteOptions } from "../../remote/remote.ts";
import { table } from "../../reports/text-table.ts";
import { t } from "../../texts/findings.ts";
import { headings } from "../../texts/headings.ts";
import { translated } from "../../texts/language.ts";
import { term } from "../../texts/terms.ts";

/** Whose rules they are. */
interface Owner {
  readonly kind: "model" | "project";
  readonly name: string;
}

const rootOf = ({ kind, name }: Owner): string => (kind === "model" ? modelPath(name) : projectPath(name));

const unappliedLines = ({ unapplied = [] }: Partial<ProjectRules>): string[] =>
  unapplied.map(({ model, detail }) => t("notInModel", { model, detail }));

const readSettings = (remote: Remote, owner: Owner): Promise<RuleSettings> =>
  remote.json("GET", `${rootOf(owner)}/rules`);

function pathOf(owner: Owner, part: "sets" | "levels" | "ids", name: string): string {
  if (/^\.{0,2}$/.test(name)) throw new UsageError(t("badRuleName", { name }));
  return `${rootOf(owner)}/rules/${part}/${encodeURIComponent(name)}`;
}

export async function showRules(owner: Owner, options: RemoteOptions, output: Output): Promise<void> {
  const settings = await readSettings(new Remote(options), owner);
  output.result(
    settings,
    table([
      headings("KIND", "NAME", "STATE", "ABOUT"),
      ...settings.sets.map(({ name, enabled, description }) => [
        term("set"),
        name,
        term(enabled ? "on" : "off"),
        translated(description),
      ]),
      ...settings.rules.map(({ rule, level }) => [term("rule"), rule, term(level), ""]),
      ...settings.ids.map((file) => ["ids", file.name, term(file.level), size(file.size)]),
    ]).concat(unappliedLines(settings)),
  );
}

export async function switchSet(
  owner: Owner,
  set: string,
  enabled: boolean,
  options: RemoteOptions,
  output: Output,
): Promise<void> {
  const body = JSON.stringify({ enabled });
  report(await new Remote(options).json("PUT", pathOf(owner, "sets", set), { body }), output);
}

export async function setLevel(
  owner: Owner,
  name: string,
  level: string,
  options: RemoteOptions,
  output: Output,
): Promise<void> {
  const remote = new Remote(options);
  const isFile = (await readSettings(remote, owner)).ids.some((file) => file.name === name);
  const body = JSON.stringify({ level: isFile && level === "default" ? "warn" : level });
  report(await remote.json(isFile ? "PATCH" : "PUT", pathOf(owner, isFile ? "ids" : "levels", name), { body }), output);
}

export async function attach(
  owner: Owner,
  file: string,
  options: RemoteOptions & { name?: string; level?: string },
  output: Output,
): Promise<void> {
  const bytes = await readIdsFile(file);
  const sending = { query: { level: options.level }, body: Readable.from([bytes]), length: bytes.length };
  report(await new Remote(options).json("PUT", pathOf(owner, "ids", options.name ?? basename(file)), sending), output);
}

export async function downloadIds(
  owner: Owner,
  name: string,
  options: RemoteOptions & { output: string },
  output: Output,
): Promise<void> {
  const bytes = await buffer(await new Remote(options).open("GET", pathOf(owner, "ids", name)));
  await writeFile(options.output, bytes).catch((error: unknown) => {
    throw cannot(t("writeOutput", { output: options.output }), error);
  });
  output.result({ file: options.output, bytes: bytes.length }, [
    t("wroteIds", { output: options.output, size: size(bytes.length) }),
  ]);
}

export async function detach(owner: Owner, name: string, options: RemoteOptions, output: Output): Promise<void> {
  report(await new Remote(options).json("DELETE", pathOf(owner, "ids", name)), output);
}

function report(answer: Commit | ProjectRules, output: Output): void {
  const lines = "unapplied" in answer ? [t("setForProject"), ...unappliedLines(answer)] : [commitLine(answer)];
  output.result(answer, lines);
}

function commitLine(commit: Commit): string {
  const { revision, message, findings } = commit;
  const [added, fixed] = (["added", "fixed"] as const).map(
    (side) => findings[side].length + (findings.omitted?.[side] ?? 0),
  );
  return t("rulesChanged", { revision, message, added, fixed });
}
