import { createHash } from "node:crypto";
import { readFile, stat } from "node:fs/promises";
import { extname, join } from "node:path";
import { promisify } from "node:util";
import { gzip } from "node:zlib";
import type { FastifyReply, FastifyRequest } from "fastify";
import { z } from "zod";
import type { Api, Parts } from "../http/api.ts";

const TYPES: Readonly<Record<string, string>> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};

const GUARDS = {
  "content-security-policy": [
    "default-src 'none'",
    "script-src 'self' 'wasm-unsafe-eval'",
    "style-src 'self'",
    "img-src 'self'",
    "connect-src 'self'",
    "worker-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join("; "),
  "x-content-type-options": "nosniff",
  "referrer-policy": "no-referrer",
  "cross-origin-opener-policy": "same-origin",
};

interface Asset {
  readonly plain: Buffer;
  readonly packed: Buffer;
  readonly etag: string;
}

async function readAsset(path: string): Promise<Asset> {
  const plain = await readFile(path);
  const etag = `W/"${createHash("sha256").update(plain).digest("base64url")}"`;
  return { plain, packed: await promisify(gzip)(plain), etag };
}

/** The browser editor's files, which hold nothing of any model and so need no token. */
export function editorRoutes(app: Api, { editorFolder }: Parts): void {
  if (editorFolder === undefined) return;
  const known = new Map<string, { readonly modified: number; readonly asset: Promise<Asset> }>();

  const find = async (name: string): Promise<Asset | undefined> => {
    if (!/^[\w-]+\.\w+$/.test(name) || !TYPES[extname(name)]) return undefined;
    const path = join(editorFolder, name);
    try {
      const modified = (await stat(path)).mtimeMs;
      if (known.get(name)?.modified !== modified) known.set(name, { modified, asset: readAsset(path) });
      return await known.get(name)?.asset;
    } catch {
      known.delete(name);
      return undefined;
    }
  };

  const send = async (name: string, { headers }: FastifyRequest, reply: FastifyReply): Promise<unknown> => {
    const asset = await find(name);
    if (!asset) return reply.callNotFound();
    // A chunk's name holds a hash of its content.
    const caching = name.startsWith("chunk-") ? "public, max-age=31536000, immutable" : "no-cache";
    reply.headers({ ...GUARDS, etag: asset.etag, "cache-control": caching, vary: "Accept-Encoding" });
    if (headers["if-none-match"]?.includes(asset.etag)) return reply.code(304).send();
    reply.type(TYPES[extname(name)]);
    const takesGzip = /\bgzip\b(?!\s*;\s*q=0(\.0*)?\s*(,|$))/.test(String(headers["accept-encoding"]));
    return takesGzip ? reply.header("content-encoding", "gzip").send(asset.packed) : reply.send(asset.plain);
  };

  app.get("/", { schema: { hide: true } }, (request, reply) => send("index.html", request, reply));
  app.get(
    "/:file(^.+[.](?:html|js|css|svg|wasm)$)",
    { schema: { hide: true, params: z.object({ file: z.string() }) } },
    (request, reply) => send(request.params.file, request, reply),
  );
}
