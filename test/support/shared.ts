import { execFile, execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { inject, vi } from "vitest";
import { unpack } from "#formats";

/** Real models, schemas and IfcOpenShell's checkers, in a folder beside the checkout. */
export const SHARED = fileURLToPath(new URL("../../../shared/", import.meta.url));
export const modelFile = (name: string) => join(SHARED, "data/models", name);
export const STEP_MODELS = readdirSync(modelFile(""), { recursive: true, encoding: "utf8" })
  .filter((name) => /(?<!-xml)\.ifc(zip|\.gz)?$/.test(name))
  .sort();

export const loadModel = (name: string) => unpack(readFileSync(modelFile(name)), { maxBytes: 2 ** 31 });

/** The revisions of a house that was edited in Bonsai, by their numbers. */
export function houseHistory() {
  const folder = mkdtempSync(join(tmpdir(), "ifcsync-history-"));
  try {
    execFileSync("tar", [
      "xzf",
      modelFile("revisions/simple-house-bonsai-history.tar.gz"),
      "-C",
      folder,
      "--strip-components=1",
    ]);
    const names = readdirSync(folder).filter((name) => name.endsWith(".ifc"));
    return new Map(names.map((name) => [Number(name.slice(0, 2)), readFileSync(join(folder, name))]));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const ANSWERS = join(tmpdir(), "ifcsync-checker-answers");

/**
 * Runs a checker on files, given by path or as STEP bytes. IfcOpenShell takes minutes on the large models, so an
 * answer is kept under the hash of the checkers' source and of every byte that they were given, but for the model's
 * random id in the header of an export.
 */
export async function runChecker(tool: string, files: (string | Uint8Array)[], flags: string[] = []) {
  const hash = createHash("sha256").update(JSON.stringify([tool, flags]));
  const tools = readdirSync(join(SHARED, "tools")).filter((name) => name.startsWith("ifc"));
  for (const file of [...tools.map((name) => join(SHARED, "tools", name)), ...files]) {
    hash.update(
      createHash("sha256")
        .update(typeof file === "string" ? readFileSync(file) : withoutModelId(file))
        .digest(),
    );
  }
  const key = hash.digest("hex");
  const kept = join(ANSWERS, key);
  // Another worker may be asking the same.
  const claim = join(inject("runFolder"), key);
  await vi.waitUntil(() => isClaimed(claim), { timeout: 1_800_000, interval: 200 });
  try {
    if (!existsSync(kept)) await keepAnswer(kept, tool, files, flags);
    return readFileSync(kept, "utf8");
  } finally {
    rmSync(claim, { recursive: true });
  }
}

function isClaimed(path: string): boolean {
  try {
    mkdirSync(path);
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "EEXIST") return false;
    throw error;
  }
}

function withoutModelId(file: Uint8Array): Buffer {
  const text = Buffer.from(file).toString("latin1");
  return Buffer.from(text.replace(/(?<='Comment \[ifcsync model )\w+(?= revision \d+\]')/, ""), "latin1");
}

async function keepAnswer(kept: string, tool: string, files: (string | Uint8Array)[], flags: string[]) {
  mkdirSync(ANSWERS, { recursive: true });
  const folder = mkdtempSync(join(ANSWERS, "run-"));
  try {
    const paths = files.map((file, at) => (typeof file === "string" ? file : join(folder, `${at}.ifc`)));
    for (const [at, file] of files.entries()) if (typeof file !== "string") writeFileSync(paths[at], file);
    const answer = await new Promise<string>((resolve, reject) => {
      execFile(join(SHARED, "tools", tool), [...paths, ...flags], { maxBuffer: 2 ** 28 }, (error, stdout) =>
        error ? reject(new Error(`${error.message}${stdout.slice(0, 2000)}`)) : resolve(stdout),
      );
    });
    writeFileSync(join(folder, "answer"), answer);
    renameSync(join(folder, "answer"), kept);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** `{kind, rule, instance, message}` for all that IfcOpenShell finds. */
export async function ifcFindings(file: string | Uint8Array, ...flags: string[]) {
  const lines = (await runChecker("ifc-findings", [file], flags)).split("\n");
  return lines.filter(Boolean).map((line) => JSON.parse(line));
}
