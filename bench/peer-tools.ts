import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { BenchModel } from "./subject.ts";

const toolPath = (name: string): string => fileURLToPath(new URL(`../../shared/tools/${name}`, import.meta.url));

/** Runs one of the tools beside the checkout on a model, which `args` gets as a file. */
export function runTool(name: string, model: BenchModel, args: (file: string) => string[]): Buffer {
  const tool = toolPath(name);
  if (!existsSync(tool)) throw new Error(`This subject needs ../shared/tools/${name}.`);
  const folder = mkdtempSync(join(tmpdir(), "ifcsync-bench-"));
  try {
    const file = join(folder, "model.ifc");
    writeFileSync(file, model.bytes);
    return execFileSync(tool, args(file), { maxBuffer: 2 ** 31 });
  } finally {
    rmSync(folder, { recursive: true });
  }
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

export function grown(model: BenchModel, times: number): BenchModel {
  const bytes = runTool("grow-model", model, (file) => [file, String(times)]);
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
