import type { z } from "zod";
import { asBuffer, type FileType, readPackage, unpackModel, writePackage, zipModel } from "#formats";
import { say } from "#messages/exchange";
import { type Author, listAttachments, requireAttachment } from "#model";
import {
  type attachmentList,
  type attachmentsQuery,
  type Commit,
  type exportAtQuery,
  type PushedCommit,
  type PushReport,
  problemError,
  type SourceList,
} from "#protocol";
import { addAttachments, type NewAttachment, readAttachment, removeAttachment } from "../exchange/attachments.ts";
import { asIfcXml, exportRevision, imagesOf } from "../exchange/export.ts";
import { pushPackage } from "../exchange/package.ts";
import { listForPackage, modelToPack, type PackageListing } from "../exchange/packing.ts";
import { stateAt } from "../history/past.ts";
import { resolveRevision } from "../history/revision-names.ts";
import { type PushRequest, pushFile, sourcesOf } from "../push/push.ts";
import { moved } from "../workers/moved-bytes.ts";
import { page } from "./page.ts";
import { type Download, download } from "./results.ts";
import { revisionOf, stateOf, type Target } from "./target.ts";

/** `name` is the model's, and `fileName` the same as a file can have it. */
type Naming = { readonly name: string; readonly fileName: string; readonly user: string };

export async function exportFile(
  { host, model }: Target,
  query: z.infer<typeof exportAtQuery>,
  { name, fileName, user }: Naming,
): Promise<Download & { revision: number; length?: number; encoding?: string }> {
  const { format } = query;
  const revision = await revisionOf(model, query.at);
  const since = query.since === undefined ? undefined : await resolveRevision(model, query.since);
  const wanted = { revision, since, deleted: query.deleted === "true" };
  if (format === "package") {
    const { fileType = "EXPRESS", author = user, version = String(revision) } = query;
    const state = await stateAt(model, revision);
    // Made before the download begins, since it may be refused.
    const step = await exportRevision(model, wanted);
    const packed = modelToPack(await listForPackage(model, state), {
      name,
      fileType,
      pieces: async () => (fileType === "XML" ? asIfcXml(step, state.file.encoding) : step),
      attachment: (file) => readAttachment(host, model, state, file),
    });
    return download(writePackage({ author, version, fileType, models: [packed] }), { revision });
  }
  if (query.fileType ?? query.author ?? query.version) {
    throw problemError("bad-request", say("needsPackage"));
  }
  const pieces = await exportRevision(model, wanted);
  if (format === "ifczip")
    return download(zipModel(fileName, pieces, await imagesOf(host, model, revision)), { revision });
  if (format === "ifcxml") return download(await asIfcXml(pieces, model.state.file.encoding), { revision });
  const length = pieces.reduce((sum, piece) => sum + piece.length, 0);
  return download(pieces, { revision, length, encoding: model.state.file.encoding });
}

/** For a package of several models. */
export async function packageListing({ model }: Target, at?: string): Promise<PackageListing> {
  return listForPackage(model, await stateOf(model, at));
}

export async function packageFile({ model }: Target, revision: number, fileType: FileType): Promise<Download> {
  const pieces = await exportRevision(model, { revision });
  return download(fileType === "XML" ? await asIfcXml(pieces, model.state.file.encoding) : pieces, {});
}

export async function sources({ host, model }: Target): Promise<SourceList> {
  return { sources: await sourcesOf(host, model) };
}

export async function push(
  { host, model }: Target,
  upload: Uint8Array,
  { maxBytes, ...request }: Omit<PushRequest, "bytes"> & { readonly maxBytes: number },
): Promise<PushedCommit | PushReport> {
  const received = await readPackage(asBuffer(upload), { maxBytes });
  if (received) return pushPackage(host, model, received, request);
  const { encoding } = request;
  const { fileType, bytes, attachments } = await unpackModel(asBuffer(upload), { maxBytes, encoding });
  return pushFile(host, model, { ...request, bytes, attachments, encoding: fileType === "XML" ? undefined : encoding });
}

export async function attachments(
  { model }: Target,
  query: z.infer<typeof attachmentsQuery>,
): Promise<z.infer<typeof attachmentList>> {
  const all = listAttachments(await stateOf(model, query.at), query.entity);
  const { items, next } = page(all, ({ name }) => name, query);
  return { attachments: items, next };
}

export async function attachment(
  { host, model }: Target,
  name: string,
  at?: string,
): Promise<{ hash: string; bytes: Uint8Array }> {
  const state = await stateOf(model, at);
  return { hash: requireAttachment(state, name).hash, bytes: moved(await readAttachment(host, model, state, name)) };
}

/** Undefined if the model has it already. */
export function attach(
  { host, model }: Target,
  file: NewAttachment,
  author: Author,
  message?: string,
): Promise<Commit | undefined> {
  return addAttachments(host, model, [file], author, message);
}

export function detach(
  { model }: Target,
  name: string,
  options: { readonly entity?: string; readonly message?: string },
  author: Author,
): Promise<Commit> {
  return removeAttachment(model, name, options, author);
}
