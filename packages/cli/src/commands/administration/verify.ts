import { createReadStream } from "node:fs";
import type { AuditVerification, ModelSummary, ProjectSummary, Verification } from "#protocol";
import { EXIT_REFUSED, Refusal, UsageError } from "../../failure.ts";
import { aboutFile } from "../../files/model-file.ts";
import type { Output } from "../../output.ts";
import { modelPath, projectPath, Remote, type RemoteOptions } from "../../remote/remote.ts";
import { t } from "../../texts/administration.ts";
import { translated } from "../../texts/language.ts";

interface VerifyOptions extends RemoteOptions {
  readonly head?: string;
  readonly backup?: string;
  readonly package?: string;
  readonly project?: string;
}

interface Outcome {
  readonly faults: string[];
  readonly models: Verification[];
}

/** Resolves with the exit code. */
export async function verify(model: string | undefined, options: VerifyOptions, output: Output): Promise<number> {
  if (options.package !== undefined) {
    if ((model ?? options.head ?? options.backup) !== undefined) {
      throw new UsageError(t("packageAlone"));
    }
    return (await import("../exchange/verify-package.ts")).verifyPackage(options.package, options, output);
  }
  if (options.project !== undefined) throw new UsageError(t("projectNeedsPackage"));
  const head = options.head?.trim().toLowerCase();
  if (head !== undefined && !/^[0-9a-f]{64}$/.test(head)) {
    throw new UsageError(t("badHead"));
  }
  if (head !== undefined && model === undefined) throw new UsageError(t("headNeedsModel"));
  const { faults, models } =
    options.backup === undefined
      ? await onServer(new Remote(options), model, head, output)
      : await inBackup(options.backup, model, head, output);
  const ok = faults.length === 0 && models.every((verdict) => verdict.ok);
  const lines = [...faults.map(translated), ...models.flatMap(describe)];
  output.result({ ok, faults, models }, lines.length > 0 ? lines : [t("noModels")]);
  return ok ? 0 : EXIT_REFUSED;
}

async function onServer(
  remote: Remote,
  model: string | undefined,
  head: string | undefined,
  output: Output,
): Promise<Outcome> {
  const names = model === undefined ? (await remote.list<ModelSummary>("models")).map(({ model }) => model) : [model];
  const models: Verification[] = [];
  for (const name of names) {
    output.progress(t("verifying", { name }));
    models.push(await remote.json<Verification>("GET", `${modelPath(name)}/verify`, { query: { head } }));
  }
  return { faults: model === undefined ? await recordFaults(remote, output) : [], models };
}

/** Of the projects' own records, and of the audit record. */
async function recordFaults(remote: Remote, output: Output): Promise<string[]> {
  const faults: string[] = [];
  const check = async (path: string): Promise<void> => {
    const { fault } = await remote.json<AuditVerification>("GET", `${path}/verify`);
    if (fault) faults.push(fault);
  };
  try {
    for (const { project } of await remote.list<ProjectSummary>("projects")) {
      // No address reaches these two, so they have no records.
      if (project !== "." && project !== "..") await check(projectPath(project));
    }
    await check("/v1/audit");
  } catch (error) {
    if (!(error instanceof Refusal && error.problem.status === 403)) throw error;
    output.note(t("auditNotChecked"));
  }
  return faults;
}

async function inBackup(
  file: string,
  model: string | undefined,
  head: string | undefined,
  output: Output,
): Promise<Outcome> {
  const { verifyBackup } = await import("#store");
  const source = createReadStream(file, { highWaterMark: 1 << 20 });
  source.pause().on("data", () => output.transferred(t("verifyingFile", { file }), source.bytesRead));
  const outcome = await verifyBackup(source, { model, head }).catch((error) => Promise.reject(aboutFile(file, error)));
  if (model !== undefined && outcome.models.length === 0) {
    outcome.faults.push(t("notInBackup", { model: JSON.stringify(model) }));
  }
  return outcome;
}

function describe({ model, revision, hash, files, headRevision, fault }: Verification): string[] {
  if (fault) return [`${model}: ${t("faulty", { fault: translated(fault.detail) })}`];
  return [
    t("intact", { model, revision, files }),
    ...(headRevision === null ? [] : [t("notedHead", { headRevision })]),
    t("head", { hash }),
  ];
}
