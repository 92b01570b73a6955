import { basename } from "node:path";
import { json } from "node:stream/consumers";
import { type Attachment, attachmentsTouchedBy, type Commit, type Problem } from "#protocol";
import { problemOf, Refusal, UsageError } from "../../failure.ts";
import { type Output, size } from "../../output.ts";
import { download } from "../../remote/download.ts";
import { modelPath, Remote, type RemoteOptions } from "../../remote/remote.ts";
import { upload } from "../../remote/upload.ts";
import { table } from "../../reports/text-table.ts";
import { t } from "../../texts/files.ts";
import { headings } from "../../texts/headings.ts";

interface Options extends RemoteOptions {
  readonly entity?: string;
  readonly at?: string;
  readonly message?: string;
}

function pathOf(model: string, name: string): string {
  if (/^\.{0,2}$/.test(name)) throw new UsageError(t("badAttachmentName", { name }));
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
  if (options.name !== undefined) throw new UsageError(t("nameForOneFile"));
  const names = files.map((file) => basename(file).normalize());
  const twice = names.find((name, at) => names.indexOf(name) < at);
  if (twice !== undefined && options.replace) {
    throw new UsageError(t("sameNameTwice", { twice }));
  }
  const failures: Problem[] = [];
  for (const file of files) {
    await addOne(remote, model, file, options, output).catch((error: unknown) => {
      const problem = problemOf(error);
      failures.push(problem);
      output.failure({ ...problem, file }, t("notAttached", { file, detail: problem.detail }));
    });
  }
  if (failures.length === 0) return;
  throw new Refusal({ ...failures[0], detail: t("someNotAttached", { n: failures.length, total: files.length }) });
}

async function addOne(remote: Remote, model: string, file: string, options: AddOptions, output: Output): Promise<void> {
  const { name = basename(file), entity, message, replace, keepBoth } = options;
  const query = { entity, message, replace: replace ? "true" : undefined, keepBoth: keepBoth ? "true" : undefined };
  const response = await upload(file, t("storing"), output, (content) =>
    remote.open("PUT", pathOf(model, name), { ...content, query }),
  ).catch((error: unknown) => {
    if (!(error instanceof Refusal && error.problem.code === "exists")) throw error;
    throw new Refusal({ ...error.problem, detail: t("seeKeepBoth", { detail: error.problem.detail }) });
  });
  if (response.statusCode === 204) {
    response.resume();
    return output.result({ changes: [] }, [t("attachedAlready", { model, name })]);
  }
  const commit = (await json(response)) as Commit;
  report(commit, output);
  const [stored] = attachmentsTouchedBy(commit);
  if (stored !== name.normalize()) output.note(t("nameTaken", { name, file, stored }));
  if (!replace || entity === undefined) return;
  const all = await remote.list<Attachment>("attachments", { entity, at: String(commit.revision) }, modelPath(model));
  const replaced = all.find((each) => each.name === stored && each.revision === commit.revision);
  if (replaced && replaced.entities.length > 1) {
    output.note(t("replacedForAll", { stored, entities: replaced.entities.join(" ") }));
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
    rows.length > 0 ? table([headings("NAME", "SIZE", "REVISION", "USER", "TIED TO"), ...rows]) : [t("noAttachments")];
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
    progress: (received) => output.transferred(t("receivingNamed", { name }), received, total),
  });
  output.result({ file, bytes }, [t("wroteSized", { file, bytes: size(bytes) })]);
}

export async function remove(model: string, name: string, options: Options, output: Output): Promise<void> {
  const { entity, message } = options;
  report(await new Remote(options).json("DELETE", pathOf(model, name), { query: { entity, message } }), output);
}

function report(commit: Commit, output: Output): void {
  output.result(commit, [t("revisionTitled", { revision: commit.revision, message: commit.message })]);
}
