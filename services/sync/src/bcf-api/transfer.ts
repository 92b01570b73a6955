import { unescape as percentDecode } from "node:querystring";
import type { FastifyReply, FastifyRequest } from "fastify";
import { asBuffer } from "#formats";
import { type KeptFile, PICTURE_MEDIA_TYPES } from "#issues";
import { say } from "#messages/discussions";
import { type Picture, problemError } from "#protocol";
import { type IssueScope, putIssueFile, readIssueFile } from "#store";
import type { Parts } from "../http/api.ts";
import { readUpload } from "../http/body.ts";
import { attachment, fileName } from "../http/download-name.ts";
import { digest } from "./oauth/clients.ts";

const INERT = { "content-security-policy": "default-src 'none'; sandbox" };

function uploadName({ headers }: FastifyRequest): string | undefined {
  // Node reads a header as Latin-1, and tools that do not escape a name send it in UTF-8.
  const header = Buffer.from(headers["content-disposition"] ?? "", "latin1").toString();
  const exact = /filename\*=utf-8'[^']*'([^;\s]+)/i.exec(header)?.[1];
  const [, quoted, bare] = /filename=(?:"([^"]+)"|([^;"]+))/i.exec(header) ?? [];
  return exact ? percentDecode(exact) : (quoted ?? bare);
}

/** Stores the request's body (Foundation API, section 1.9). */
export async function receiveFile(
  { store, limits }: Parts,
  scope: IssueScope,
  reply: FastifyReply,
  defaultName?: string,
): Promise<KeptFile> {
  const name = uploadName(reply.request) ?? defaultName;
  if (!name || name.length > 255) {
    const detail = say("nameFile");
    throw problemError("bad-request", detail);
  }
  const { upload, release } = await readUpload(store, reply.request, reply, limits.attachmentBytes);
  return putIssueFile(scope, fileName(name), upload).finally(release);
}

export async function sendFile(
  reply: FastifyReply,
  scope: IssueScope,
  { name, hash }: KeptFile,
): Promise<FastifyReply> {
  const bytes = asBuffer(await readIssueFile(scope, hash));
  const headers = { ...INERT, etag: `"${hash}"`, "content-disposition": attachment(name) };
  return reply.type("application/octet-stream").headers(headers).send(bytes);
}

export function sendPicture(reply: FastifyReply, type: Picture["type"], bytes: Uint8Array): FastifyReply {
  const headers = { ...INERT, etag: `"${digest(bytes)}"` };
  return reply.type(PICTURE_MEDIA_TYPES[type]).headers(headers).send(asBuffer(bytes));
}
