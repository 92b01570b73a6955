import { resolve } from "node:path";
import fastifyStatic from "@fastify/static";
import { z } from "zod";
import type { Api, Parts } from "../http/api.ts";

const SECURITY_HEADERS = {
  "content-security-policy": [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "img-src 'self'",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join("; "),
  "x-content-type-options": "nosniff",
  "referrer-policy": "no-referrer",
  "cross-origin-opener-policy": "same-origin",
};

/** The browser editor's files, which hold nothing of any model and so need no token. */
export async function editorRoutes(app: Api, { editorFolder }: Parts): Promise<void> {
  if (editorFolder === undefined) return;
  await app.register(async (editor: Api) => {
    // A wildcard route would also take unknown addresses under /v1. The bundle holds a .gz beside each file.
    await editor.register(fastifyStatic, { root: resolve(editorFolder), serve: false, preCompressed: true });
    editor.addHook("onRequest", async ({ headers }) => {
      // fetch adds no-cache to every conditional request, and the library would then never answer 304.
      delete headers["cache-control"];
    });
    editor.addHook("onSend", async (request, reply) => {
      if (reply.statusCode >= 400) return;
      // A chunk's name holds a hash of its content.
      const caching = request.url.startsWith("/chunk-") ? "public, max-age=31536000, immutable" : "no-cache";
      reply.headers({ ...SECURITY_HEADERS, "cache-control": caching, vary: "Accept-Encoding" });
      // The library has the type that RFC 9239 made obsolete.
      if (String(reply.getHeader("content-type")).includes("javascript")) reply.type("text/javascript; charset=utf-8");
    });
    editor.get("/", { schema: { hide: true } }, (_request, reply) => reply.sendFile("index.html"));
    editor.get(
      "/:file(^[\\w-]+[.](?:html|js|css|svg)$)",
      { schema: { hide: true, params: z.object({ file: z.string() }) } },
      (request, reply) => reply.sendFile(request.params.file),
    );
  });
}
