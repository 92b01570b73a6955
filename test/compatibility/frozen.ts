import { readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import type { TestServer } from "../support/server.ts";

/** Holds a folder for each frozen version. */
export const FROZEN = fileURLToPath(new URL("frozen", import.meta.url));

/** Oldest first. */
export const frozenVersions = (): string[] =>
  readdirSync(FROZEN)
    .filter((name) => /^\d/.test(name))
    .sort(new Intl.Collator("en", { numeric: true }).compare);

export const AUDIT = "/v1/audit?limit=1000";

/** JSON as it is, and a file as its lines. */
export async function answerTo(server: TestServer, path: string) {
  const { status, body, bytes } = await server.call("GET", path);
  if (status !== 200) throw new Error(`GET ${path} answered ${status}: ${bytes}`);
  return body ?? bytes.toString("latin1").split("\n");
}
