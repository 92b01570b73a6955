import type { ExchangePackage } from "#formats";
import { say } from "#messages/exchange";
import { type Finding, type ProblemError, type PushedCommit, type PushReport, problemError } from "#protocol";
import type { ModelEntry } from "../catalog/control-record.ts";
import type { LiveModel } from "../models/live-model.ts";
import type { ModelHost } from "../models/model-host.ts";
import { type PushRequest, pushFile } from "../push/push.ts";
import type { ImportRequest } from "./imports.ts";

const KEPT_FINDINGS = 100;

export interface PackageImport extends Pick<ImportRequest, "project" | "source" | "encoding" | "author"> {
  /** Of the only model. Several keep their own names, and this is the project of last resort. */
  readonly name: string;
  readonly prefix?: string;
  readonly attachmentBytes?: number;
  /** Takes files that differ from their checksums. */
  readonly acceptErrors?: boolean;
}

function refusalOfChanged({ changed, findings }: ExchangePackage): ProblemError | undefined {
  if (changed.length === 0) return undefined;
  const which = changed.length > 1 ? say("namedAndMore", { name: changed[0], n: changed.length - 1 }) : changed[0];
  const advice = say("askAgain");
  return problemError("invalid", say("packageChanged", { Files: which, Advice: advice }), { findings });
}

/** Merges one of its models, with that model's attachments. */
export async function pushPackage(
  store: ModelHost,
  model: LiveModel,
  received: ExchangePackage,
  { packageModel, ...request }: Omit<PushRequest, "bytes">,
): Promise<PushedCommit | PushReport> {
  const { bytes, attachments, fileType, encoding: packaged } = chooseModel(received, packageModel);
  const refusal = request.acceptErrors ? undefined : refusalOfChanged(received);
  if (refusal && !request.dryRun) throw refusal;
  const encoding = fileType === "XML" ? undefined : (request.encoding ?? packaged);
  const { changed, findings } = received;
  const packageErrors = changed.length > 0 ? findings.filter(({ severity }) => severity === "error") : [];
  const outcome = await pushFile(store, model, { ...request, bytes, encoding, attachments, packageErrors });
  const refusals = refusal && "refusals" in outcome && { refusals: [refusal.problem, ...(outcome.refusals ?? [])] };
  const packageFindings = refusal ? [] : findings.filter((finding) => !packageErrors.includes(finding));
  return { ...outcome, ...refusals, ...(packageFindings.length > 0 && { packageFindings }) };
}

function chooseModel({ models }: ExchangePackage, wanted: string | undefined): ExchangePackage["models"][number] {
  const chosen = models.filter(({ name }) => wanted === undefined || name.normalize() === wanted.normalize());
  if (chosen.length === 1) return chosen[0];
  const names = models.map(({ name }) => name);
  const cause =
    wanted === undefined
      ? say("holdsModels", { n: models.length })
      : say("hasNoModel", { wanted: JSON.stringify(wanted) });
  throw problemError("unreadable-file", say("nameOne", { Cause: cause, names: names.join(", ") }), {
    models: names,
  });
}

/** All of its models with their attachments, in its order, or nothing. */
export async function importPackage(
  store: ModelHost,
  received: ExchangePackage,
  { name, prefix = "", acceptErrors, attachmentBytes = Infinity, project, source, encoding, author }: PackageImport,
): Promise<ModelEntry[]> {
  const refusal = acceptErrors ? undefined : refusalOfChanged(received);
  if (refusal) throw refusal;
  const { models, findings, project: packagedProject } = received;
  const large = models.flatMap((model) => model.attachments).find(({ bytes }) => bytes.length > attachmentBytes);
  if (large) {
    const detail = say("attachmentTooLarge", { name: large.name, n: large.bytes.length, limit: attachmentBytes });
    throw problemError("too-large", detail);
  }
  const several = models.length > 1;
  // No commit can mend the package, so on the model they are warnings.
  const kept = findings.slice(0, KEPT_FINDINGS).map((finding): Finding => ({ ...finding, severity: "warning" }));
  return store.importModels(
    models.map((model) => ({
      name: several ? prefix + model.name : name,
      project: project ?? packagedProject ?? (several ? name : undefined),
      source,
      bytes: model.bytes,
      encoding: model.fileType === "XML" ? undefined : (encoding ?? model.encoding),
      author,
      attachments: model.attachments,
      package: { path: model.path, origin: model.origin, findings: kept },
    })),
  );
}
