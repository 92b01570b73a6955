import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { BenchModel } from "./subject.ts";
import { PATIENCE_MS } from "./timing.ts";

const GROWN_FOLDER = fileURLToPath(new URL("../node_modules/.cache/ifcsync-bench", import.meta.url));

const toolPath = (name: string): string => fileURLToPath(new URL(`../../shared/tools/${name}`, import.meta.url));

/** The path of one of the tools beside the checkout. */
export function findTool(name: string): string {
  if (!existsSync(toolPath(name))) throw new Error(`This subject needs ../shared/tools/${name}.`);
  return toolPath(name);
}

/** The file lasts until `use` returns. */
export function withFile<Result>(model: BenchModel, use: (file: string) => Result): Result {
  const folder = mkdtempSync(join(tmpdir(), "ifcsync-bench-"));
  try {
    const file = join(folder, "model.ifc");
    writeFileSync(file, model.bytes);
    return use(file);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Runs a tool on a model, which `args` gets as a file. */
export function runTool(name: string, model: BenchModel, args: (file: string) => string[]): Buffer {
  const tool = findTool(name);
  return withFile(model, (file) => execFileSync(tool, args(file), { maxBuffer: 2 ** 31, timeout: PATIENCE_MS }));
}

/** The milliseconds that some lines of Python take on the model's `path`, without starting and importing. */
export function timeIfcOpenShell(model: BenchModel, lines: readonly string[]): number {
  const script = [
    "import sys, time, ifcopenshell, ifcopenshell.validate",
    "path = sys.argv[1]",
    "start = time.perf_counter()",
    ...lines,
    "print((time.perf_counter() - start) * 1000)",
  ];
  const output = runTool("ifc-python", model, (file) => ["-c", script.join("\n"), file]);
  return Number(output.toString().trim().split("\n").at(-1));
}

/** Growing takes longer than most subjects do, so the result is kept on disk for later runs. */
export function grown(model: BenchModel, times: number): BenchModel {
  const digest = createHash("sha256")
    .update(readFileSync(findTool("grow-model")))
    .update(model.bytes)
    .digest("hex");
  const kept = join(GROWN_FOLDER, `${digest}-${times}.ifc`);
  if (!existsSync(kept)) {
    const partial = `${kept}.${process.pid}`;
    mkdirSync(GROWN_FOLDER, { recursive: true });
    writeFileSync(
      partial,
      runTool("grow-model", model, (file) => [file, String(times)]),
    );
    renameSync(partial, kept);
  }
  const bytes = readFileSync(kept);
  return { name: `${times} times as large (${(bytes.length / 1e6).toFixed(1)} MB)`, bytes };
}

const MAX_GROWN_FROM = 50e6;
const tenfold = new WeakMap<BenchModel, BenchModel>();

/** The largest model, and the same grown ten times, unless it is large already or there is no tool to grow it. */
export function bothSizes(models: readonly BenchModel[]): BenchModel[] {
  const model = largest(models);
  if (model.bytes.length > MAX_GROWN_FROM || !existsSync(toolPath("grow-model"))) return [model];
  const large = tenfold.get(model) ?? grown(model, 10);
  tenfold.set(model, large);
  return [model, large];
}

export const largest = (models: readonly BenchModel[]): BenchModel =>
  models.reduce((a, b) => (b.bytes.length > a.bytes.length ? b : a));

export const smallest = (models: readonly BenchModel[]): BenchModel =>
  models.reduce((a, b) => (b.bytes.length < a.bytes.length ? b : a));
