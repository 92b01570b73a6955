import { execFile } from "node:child_process";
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
import { unpack } from "#formats";

/** Real models, schemas and IfcOpenShell's checkers, in a folder beside the checkout. */
export const SHARED = fileURLToPath(new URL("../../../shared/", import.meta.url));
export const modelFile = (name: string) => join(SHARED, "data/models", name);
export const STEP_MODELS = readdirSync(modelFile(""), { recursive: true, encoding: "utf8" })
  .filter((name) => /(?<!-xml)\.ifc(zip|\.gz)?$/.test(name))
  .sort();

export const loadModel = (name: string) => unpack(readFileSync(modelFile(name)), { maxBytes: 2 ** 31 });

const ANSWERS = join(tmpdir(), "ifcsync-checker-answers");

/**
 * Runs a checker on files, given by path or as STEP bytes. IfcOpenShell takes minutes on the large models, so an
 * answer is kept under the hash of the checkers' source and of every byte that they were given.
 */
export async function runChecker(tool: string, files: (string | Uint8Array)[], flags: string[] = []) {
  const hash = createHash("sha256").update(JSON.stringify([tool, flags]));
  const tools = readdirSync(join(SHARED, "tools")).filter((name) => name.startsWith("ifc"));
  for (const file of [...tools.map((name) => join(SHARED, "tools", name)), ...files]) {
    hash.update(
      createHash("sha256")
        .update(typeof file === "string" ? readFileSync(file) : file)
        .digest(),
    );
  }
  const kept = join(ANSWERS, hash.digest("hex"));
  if (existsSync(kept)) return readFileSync(kept, "utf8");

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
    return answer;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** `{kind, rule, instance, message}` for all that IfcOpenShell finds. */
export async function ifcFindings(file: string | Uint8Array, ...flags: string[]) {
  const lines = (await runChecker("ifc-findings", [file], flags)).split("\n");
  return lines.filter(Boolean).map((line) => JSON.parse(line));
}
