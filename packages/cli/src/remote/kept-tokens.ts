import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { cannot } from "../failure.ts";
import { t } from "../texts/usage.ts";

/** A file for each server, so that a token goes to no other, and two logins at once lose nothing. */
function fileOf(server: string): string {
  const folder = process.env.XDG_CONFIG_HOME || process.env.APPDATA || join(homedir(), ".config");
  const name = createHash("sha256").update(new URL(server).href).digest("hex").slice(0, 32);
  return join(folder, "ifcsync", `token-${name}.json`);
}

export function keptToken(server: string): string | undefined {
  const file = fileOf(server);
  if (!existsSync(file)) return undefined;
  try {
    const { version, token } = JSON.parse(readFileSync(file, "utf8"));
    if (version !== 1 || typeof token !== "string") throw new Error(t("notVersionOne"));
    return token;
  } catch (error) {
    throw cannot(t("readFile", { file }), error);
  }
}

/** Returns the file. */
export function keepToken(server: string, token: string): string {
  const file = fileOf(server);
  const draft = `${file}.${process.pid}`;
  try {
    mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
    writeFileSync(draft, JSON.stringify({ version: 1, server, token }), { mode: 0o600 });
    renameSync(draft, file);
  } catch (error) {
    throw cannot(t("writeFile", { file }), error);
  }
  return file;
}

export function forgetToken(server: string): void {
  rmSync(fileOf(server), { force: true });
}
