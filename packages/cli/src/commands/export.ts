import { extname } from "node:path";
import { download } from "../download.ts";
import { UsageError } from "../failure.ts";
import { formatOf, type PackageOptions, reportNoXmlForm } from "../file-format.ts";
import { type Output, plural, size } from "../output.ts";
import { modelPath, Remote, type RemoteOptions } from "../remote.ts";

interface ExportOptions extends RemoteOptions, PackageOptions {
  readonly project?: string;
  readonly output: string;
  readonly at?: string;
  readonly since?: string;
  readonly deleted?: boolean;
}

export async function exportModel(model: string | undefined, options: ExportOptions, output: Output): Promise<void> {
  const file = options.output;
  const format = extname(file).toLowerCase() === ".glb" ? "glb" : formatOf(file, options);
  const { project, at, since, deleted, fileType, author, packageVersion: version } = options;
  if ((model === undefined) === (project === undefined)) throw new UsageError("Name either a model or a --project.");
  if (project !== undefined && ((format !== "package" && format !== "glb") || since !== undefined)) {
    throw new UsageError("A project is exported without --since, to a file ending in .zip or .glb.");
  }
  if (project !== undefined && options.branch !== undefined)
    throw new UsageError("--branch is for one model, and not for a --project.");
  if (deleted && since === undefined) throw new UsageError("--deleted needs --since, to say since when.");
  const query = { format, at, since, deleted: deleted ? "true" : undefined, fileType, author, version };
  const path = model === undefined ? `/v1/projects/${encodeURIComponent(project ?? "")}` : modelPath(model);
  const response = await new Remote(options).open("GET", `${path}/export`, { query });
  const total = Number(response.headers["content-length"]);
  const revision = model === undefined ? undefined : Number(response.headers["ifcsync-revision"]);
  const { bytes } = await download(response, file, {
    progress: (received) => output.transferred(`Receiving ${model ?? project}`, received, total),
  });
  const noXmlForm = format === "glb" ? undefined : await reportNoXmlForm(file, output, fileType);
  const what =
    model === undefined
      ? `the project ${project}${at === undefined ? "" : ` at ${at}`}`
      : `revision ${revision} of ${model}${options.branch === undefined ? "" : ` on ${options.branch}`}`;
  const archivedLeftOut = Number(response.headers["ifcsync-archived-left-out"]) || undefined;
  const unmeshed = Number(response.headers["ifcsync-unmeshed"]) || undefined;
  output.result({ model, project, revision, file, format, bytes, noXmlForm, archivedLeftOut, unmeshed }, [
    `Exported ${what} to ${file} (${size(bytes)}).`,
    ...(archivedLeftOut ? [`Left out ${plural(archivedLeftOut, "archived model")}.`] : []),
    ...(unmeshed ? [`Left out ${plural(unmeshed, "element")} that could not be meshed. The file lists each.`] : []),
  ]);
}
