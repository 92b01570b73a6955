import { basename } from "node:path";
import { json } from "node:stream/consumers";
import type { Attachment, Commit } from "#protocol";
import { download } from "../download.ts";
import { UsageError } from "../failure.ts";
import { type Output, size, table } from "../output.ts";
import { modelPath, Remote, type RemoteOptions } from "../remote.ts";
import { upload } from "../upload.ts";

interface Options extends RemoteOptions {
  readonly entity?: string;
  readonly at?: string;
  readonly message?: string;
}

function pathOf(model: string, name: string): string {
  if (/^\.{0,2}$/.test(name)) throw new UsageError(`"${name}" cannot be the name of an attachment.`);
  return `${modelPath(model)}/attachments/${encodeURIComponent(name)}`;
}

export async function add(
  model: string,
  file: string,
  options: Options & { name?: string; replace?: boolean },
  output: Output,
): Promise<void> {
  const { name = basename(file), entity, message, replace } = options;
  const remote = new Remote(options);
  const query = { entity, message, replace: replace ? "true" : undefined };
  const response = await upload(file, "Storing", output, (content) =>
    remote.open("PUT", pathOf(model, name), { ...content, query }),
  );
  if (response.statusCode !== 204) return report((await json(response)) as Commit, output);
  response.resume();
  output.result({ changes: [] }, [`${model} has ${name} already. Nothing changed.`]);
}

export async function list(model: string, options: Options, output: Output): Promise<void> {
  const { entity, at } = options;
  const attachments = await new Remote(options).list<Attachment>("attachments", { entity, at }, modelPath(model));
  const rows = attachments.map((each) => [
    each.name,
    size(each.size),
    String(each.revision),
    each.user,
    each.entities.join(" "),
  ]);
  const lines =
    rows.length > 0 ? table([["NAME", "SIZE", "REVISION", "USER", "TIED TO"], ...rows]) : ["No attachments."];
  output.result({ attachments }, lines);
}

export async function save(
  model: string,
  name: string,
  options: Options & { output: string },
  output: Output,
): Promise<void> {
  const file = options.output;
  const response = await new Remote(options).open("GET", pathOf(model, name), { query: { at: options.at } });
  const total = Number(response.headers["content-length"]);
  const { bytes } = await download(response, file, {
    progress: (received) => output.transferred(`Receiving ${name}`, received, total),
  });
  output.result({ file, bytes }, [`Wrote ${file} (${size(bytes)}).`]);
}

export async function remove(model: string, name: string, options: Options, output: Output): Promise<void> {
  const { entity, message } = options;
  report(await new Remote(options).json("DELETE", pathOf(model, name), { query: { entity, message } }), output);
}

function report(commit: Commit, output: Output): void {
  output.result(commit, [`Revision ${commit.revision}: ${commit.message}`]);
}
