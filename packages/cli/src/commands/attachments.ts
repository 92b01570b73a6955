import { basename } from "node:path";
import { json } from "node:stream/consumers";
import { type Attachment, attachmentsTouchedBy, type Commit, type Problem } from "#protocol";
import { download } from "../download.ts";
import { problemOf, Refusal, UsageError } from "../failure.ts";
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

interface AddOptions extends Options {
  readonly name?: string;
  readonly replace?: boolean;
  readonly keepBoth?: boolean;
}

/** A file that fails does not stop the others. With `--json`, each file has a line, in the order given. */
export async function add(model: string, files: string[], options: AddOptions, output: Output): Promise<void> {
  const remote = new Remote(options);
  if (files.length === 1) return addOne(remote, model, files[0], options, output);
  if (options.name !== undefined) throw new UsageError("--name goes with one file only.");
  const names = files.map((file) => basename(file).normalize());
  const twice = names.find((name, at) => names.indexOf(name) < at);
  if (twice !== undefined && options.replace) {
    throw new UsageError(`Two of the files are named ${twice}, so one would replace the other. Use --keep-both.`);
  }
  const failures: Problem[] = [];
  for (const file of files) {
    await addOne(remote, model, file, options, output).catch((error: unknown) => {
      const problem = problemOf(error);
      failures.push(problem);
      output.failure({ ...problem, file }, `ifcsync: ${file} was not attached. ${problem.detail}`);
    });
  }
  if (failures.length === 0) return;
  throw new Refusal({ ...failures[0], detail: `${failures.length} of ${files.length} files were not attached.` });
}

async function addOne(remote: Remote, model: string, file: string, options: AddOptions, output: Output): Promise<void> {
  const { name = basename(file), entity, message, replace, keepBoth } = options;
  const query = { entity, message, replace: replace ? "true" : undefined, keepBoth: keepBoth ? "true" : undefined };
  const response = await upload(file, "Storing", output, (content) =>
    remote.open("PUT", pathOf(model, name), { ...content, query }),
  ).catch((error: unknown) => {
    if (!(error instanceof Refusal && error.problem.code === "exists")) throw error;
    throw new Refusal({ ...error.problem, detail: `${error.problem.detail} See --keep-both, --name and --replace.` });
  });
  if (response.statusCode === 204) {
    response.resume();
    return output.result({ changes: [] }, [`${model} has ${name} already. Nothing changed.`]);
  }
  const commit = (await json(response)) as Commit;
  report(commit, output);
  const [stored] = attachmentsTouchedBy(commit);
  if (stored !== name.normalize()) output.note(`${name} was taken, so ${file} is kept as ${stored}.`);
  if (!replace || entity === undefined) return;
  const all = await remote.list<Attachment>("attachments", { entity, at: String(commit.revision) }, modelPath(model));
  const replaced = all.find((each) => each.name === stored && each.revision === commit.revision);
  if (replaced && replaced.entities.length > 1) {
    output.note(
      `${stored} is replaced for all that have it: ${replaced.entities.join(" ")}. --keep-both keeps a file apart.`,
    );
  }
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
