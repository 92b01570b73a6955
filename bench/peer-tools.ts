import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { BenchModel } from "./subject.ts";

/** Runs one of the tools beside the checkout on a model, which `args` gets as a file. */
export function runTool(name: string, model: BenchModel, args: (file: string) => string[]): Buffer {
  const tool = fileURLToPath(new URL(`../../shared/tools/${name}`, import.meta.url));
  if (!existsSync(tool)) throw new Error(`This subject needs ../shared/tools/${name}. Pick another with --subject.`);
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
  return { name: `${times} times as large`, bytes: runTool("grow-model", model, (file) => [file, String(times)]) };
}

export const largest = (models: readonly BenchModel[]): BenchModel =>
  models.reduce((a, b) => (b.bytes.length > a.bytes.length ? b : a));
