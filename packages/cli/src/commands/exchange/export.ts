import { extname } from "node:path";
import { UsageError } from "../../failure.ts";
import { formatOf, type PackageOptions, reportNoXmlForm } from "../../files/file-format.ts";
import { type Output, size } from "../../output.ts";
import { download } from "../../remote/download.ts";
import { modelPath, Remote, type RemoteOptions } from "../../remote/remote.ts";
import { t } from "../../texts/files.ts";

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
  if ((model === undefined) === (project === undefined)) throw new UsageError(t("modelOrProject"));
  if (project !== undefined && ((format !== "package" && format !== "glb") || since !== undefined)) {
    throw new UsageError(t("projectExport"));
  }
  if (project !== undefined && options.branch !== undefined) throw new UsageError(t("branchOfProject"));
  if (deleted && since === undefined) throw new UsageError(t("deletedNeedsSince"));
  const query = { format, at, since, deleted: deleted ? "true" : undefined, fileType, author, version };
  const path = model === undefined ? `/v1/projects/${encodeURIComponent(project ?? "")}` : modelPath(model);
  const response = await new Remote(options).open("GET", `${path}/export`, { query });
  const total = Number(response.headers["content-length"]);
  const revision = model === undefined ? undefined : Number(response.headers["ifcsync-revision"]);
  const { bytes } = await download(response, file, {
    progress: (received) => output.transferred(t("receivingModel", { model: model ?? project }), received, total),
  });
  const noXmlForm = format === "glb" ? undefined : await reportNoXmlForm(file, output, fileType);
  const what =
    model === undefined
      ? t("theProject", { project, at: at === undefined ? "" : t("projectAt", { at }) })
      : t("revisionOfModel", {
          revision,
          model,
          branch: options.branch === undefined ? "" : t("onBranch", { branch: options.branch }),
        });
  const archivedLeftOut = Number(response.headers["ifcsync-archived-left-out"]) || undefined;
  const unmeshed = Number(response.headers["ifcsync-unmeshed"]) || undefined;
  output.result({ model, project, revision, file, format, bytes, noXmlForm, archivedLeftOut, unmeshed }, [
    t("exported", { what, file, bytes: size(bytes) }),
    ...(archivedLeftOut ? [t("archivedLeftOut", { archivedLeftOut })] : []),
    ...(unmeshed ? [t("unmeshedLeftOut", { unmeshed })] : []),
  ]);
}
