import type { ExchangePackage, FileType, ModelToPack } from "#formats";
import { listAttachments } from "#model";
import { type Finding, type PushedCommit, type PushReport, problemError } from "#protocol";
import { readContent } from "./attachments.ts";
import type { ModelEntry } from "./control-record.ts";
import { sha256 } from "./entry.ts";
import { asIfcXml, type ExportRequest, exportRevision } from "./export.ts";
import type { ImportRequest } from "./imports.ts";
import type { LiveModel } from "./live-model.ts";
import { stateAt } from "./past.ts";
import { type PushRequest, pushFile } from "./push.ts";
import type { Store } from "./store.ts";

const KEPT_FINDINGS = 100;

/** A revision with the attachments that it had. */
export async function modelToPack(
  store: Store,
  model: LiveModel,
  { name, fileType, ...request }: ExportRequest & { readonly name: string; readonly fileType: FileType },
): Promise<ModelToPack> {
  const { revision } = request;
  const state = await stateAt(model, revision);
  const attachments = listAttachments(state).map(({ name, hash }) => ({
    name,
    read: () => readContent(store, model, hash),
  }));
  const step = await exportRevision(model, request);
  const [{ hash }] = await model.commitsAt([revision]);
  const { encoding } = model.state.file;
  const common = { name, origin: { model: model.id, revision, hash }, attachments };
  if (fileType === "EXPRESS") return { ...common, pieces: step, encoding };
  // Indexed when its turn comes, so that a project's models are not all copied at once.
  return { ...common, pieces: () => asIfcXml(step, encoding) };
}

export interface PackageImport extends Pick<ImportRequest, "project" | "source" | "encoding" | "author"> {
  /** Of the only model. Several keep their own names, and this is the project of last resort. */
  readonly name: string;
  readonly prefix?: string;
  readonly attachmentBytes?: number;
  /** Takes files that differ from their checksums. */
  readonly acceptErrors?: boolean;
}

function requireIntact({ changed, findings }: ExchangePackage, acceptErrors?: boolean): void {
  if (changed.length > 0 && !acceptErrors) {
    const which = changed.length > 1 ? `${changed[0]} and ${changed.length - 1} more` : changed[0];
    const advice = "Ask for the package again, or accept the errors.";
    throw problemError("invalid", `The package was changed after it was made: ${which}. ${advice}`, { findings });
  }
}

/** Merges its only model, and names the attachments that this leaves behind. */
export async function pushPackage(
  store: Store,
  model: LiveModel,
  received: ExchangePackage,
  request: Omit<PushRequest, "bytes">,
): Promise<PushedCommit | PushReport> {
  const { length } = received.models;
  if (length > 1) {
    const advice = "Take one out with `ifcsync convert PACKAGE FILE --model NAME`, and push that.";
    throw problemError("unreadable-file", `The package holds ${length} models. ${advice}`);
  }
  requireIntact(received, request.acceptErrors);
  const [{ bytes, attachments, fileType, encoding: packaged }] = received.models;
  const encoding = fileType === "XML" ? undefined : (request.encoding ?? packaged);
  const outcome = await pushFile(store, model, { ...request, bytes, encoding });
  const held = new Map(listAttachments(model.state).map(({ name, hash }) => [name, hash]));
  const skipped = attachments.filter((each) => held.get(each.name.normalize()) !== sha256(each.bytes));
  return skipped.length > 0 ? { ...outcome, skippedAttachments: skipped.map(({ name }) => name) } : outcome;
}

/** All of its models with their attachments, in its order, or nothing. */
export async function importPackage(
  store: Store,
  received: ExchangePackage,
  { name, prefix = "", acceptErrors, attachmentBytes = Infinity, project, source, encoding, author }: PackageImport,
): Promise<ModelEntry[]> {
  requireIntact(received, acceptErrors);
  const { models, findings, project: packagedProject } = received;
  const large = models.flatMap((model) => model.attachments).find(({ bytes }) => bytes.length > attachmentBytes);
  if (large) {
    const detail = `The attachment ${large.name} has ${large.bytes.length} bytes, and the limit is ${attachmentBytes}.`;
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
