import { writeFile } from "node:fs/promises";
import { basename } from "node:path";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import type { Commit, RuleSettings } from "#protocol";
import { cannot, UsageError } from "../failure.ts";
import { readIdsFile } from "../ids-file.ts";
import { type Output, plural, size, table } from "../output.ts";
import { modelPath, Remote, type RemoteOptions } from "../remote.ts";

const readSettings = (remote: Remote, model: string): Promise<RuleSettings> =>
  remote.json("GET", `${modelPath(model)}/rules`);

function pathOf(model: string, part: "sets" | "levels" | "ids", name: string): string {
  if (/^\.{0,2}$/.test(name)) throw new UsageError(`"${name}" cannot be the name of a set, a rule or an IDS file.`);
  return `${modelPath(model)}/rules/${part}/${encodeURIComponent(name)}`;
}

export async function showRules(model: string, options: RemoteOptions, output: Output): Promise<void> {
  const settings = await readSettings(new Remote(options), model);
  output.result(
    settings,
    table([
      ["KIND", "NAME", "STATE", "ABOUT"],
      ...settings.sets.map(({ name, enabled, description }) => ["set", name, enabled ? "on" : "off", description]),
      ...settings.rules.map(({ rule, level }) => ["rule", rule, level, ""]),
      ...settings.ids.map((file) => ["ids", file.name, file.level, size(file.size)]),
    ]),
  );
}

export async function switchSet(
  model: string,
  set: string,
  enabled: boolean,
  options: RemoteOptions,
  output: Output,
): Promise<void> {
  const body = JSON.stringify({ enabled });
  report(await new Remote(options).json("PUT", pathOf(model, "sets", set), { body }), output);
}

export async function setLevel(
  model: string,
  name: string,
  level: string,
  options: RemoteOptions,
  output: Output,
): Promise<void> {
  const remote = new Remote(options);
  const isFile = (await readSettings(remote, model)).ids.some((file) => file.name === name);
  const body = JSON.stringify({ level: isFile && level === "default" ? "warn" : level });
  report(await remote.json(isFile ? "PATCH" : "PUT", pathOf(model, isFile ? "ids" : "levels", name), { body }), output);
}

export async function attach(
  model: string,
  file: string,
  options: RemoteOptions & { name?: string; level?: string },
  output: Output,
): Promise<void> {
  const bytes = await readIdsFile(file);
  const sending = { query: { level: options.level }, body: Readable.from([bytes]), length: bytes.length };
  report(await new Remote(options).json("PUT", pathOf(model, "ids", options.name ?? basename(file)), sending), output);
}

export async function downloadIds(
  model: string,
  name: string,
  options: RemoteOptions & { output: string },
  output: Output,
): Promise<void> {
  const bytes = await buffer(await new Remote(options).open("GET", pathOf(model, "ids", name)));
  await writeFile(options.output, bytes).catch((error: unknown) => {
    throw cannot(`write ${options.output}`, error);
  });
  output.result({ file: options.output, bytes: bytes.length }, [`Wrote ${options.output} (${size(bytes.length)}).`]);
}

export async function detach(model: string, name: string, options: RemoteOptions, output: Output): Promise<void> {
  report(await new Remote(options).json("DELETE", pathOf(model, "ids", name)), output);
}

function report(commit: Commit, output: Output): void {
  const { revision, message, findings } = commit;
  const [added, fixed] = (["added", "fixed"] as const).map(
    (side) => findings[side].length + (findings.omitted?.[side] ?? 0),
  );
  output.result(commit, [`Revision ${revision}: ${message}. ${plural(added, "finding")} added, ${fixed} gone.`]);
}
