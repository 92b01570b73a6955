import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { basename, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { Command, Option } from "commander";
import { unpack } from "#formats";
import { heading, machine, row } from "./report.ts";
import type { BenchModel, Subject } from "./subject.ts";
import { branches } from "./subjects/branches.ts";
import { budget } from "./subjects/budget.ts";
import { burst } from "./subjects/burst.ts";
import { busy } from "./subjects/busy.ts";
import { check } from "./subjects/check.ts";
import { clashFiles } from "./subjects/clash-files.ts";
import { clashMoves } from "./subjects/clash-moves.ts";
import { commit } from "./subjects/commit.ts";
import { crowd } from "./subjects/crowd.ts";
import { drawing } from "./subjects/drawing.ts";
import { editor } from "./subjects/editor.ts";
import { exporting } from "./subjects/export.ts";
import { gigabyte } from "./subjects/gigabyte.ts";
import { grants } from "./subjects/grants.ts";
import { history } from "./subjects/history.ts";
import { importing } from "./subjects/import.ts";
import { issues } from "./subjects/issues.ts";
import { largeCommits } from "./subjects/large-commits.ts";
import { live } from "./subjects/live.ts";
import { meshing } from "./subjects/meshing.ts";
import { nats } from "./subjects/nats.ts";
import { nodes } from "./subjects/nodes.ts";
import { office } from "./subjects/office.ts";
import { push } from "./subjects/push.ts";
import { query } from "./subjects/query.ts";
import { read } from "./subjects/read.ts";
import { start } from "./subjects/start.ts";
import { table } from "./subjects/table.ts";
import { typing } from "./subjects/typing.ts";
import { validate } from "./subjects/validate.ts";
import { wear } from "./subjects/wear.ts";
import { webhooks } from "./subjects/webhooks.ts";
import { xml } from "./subjects/xml.ts";

const SUBJECTS: Subject[] = [
  read,
  importing,
  gigabyte,
  xml,
  exporting,
  commit,
  largeCommits,
  grants,
  check,
  validate,
  start,
  nats,
  nodes,
  push,
  branches,
  history,
  table,
  query,
  webhooks,
  budget,
  burst,
  editor,
  drawing,
  meshing,
  clashFiles,
  clashMoves,
  issues,
  live,
  typing,
  crowd,
  office,
  wear,
  busy,
];
const DEFAULT_FILES = ["large/restaurant-revit2012-ifc2x3.ifc.gz", "architecture/duplex-revit2011-ifc2x3.ifc.gz"].map(
  (name) => fileURLToPath(new URL(`../../shared/data/models/${name}`, import.meta.url)),
);

async function bench(files: string[], options: { subject?: string; runs: number }): Promise<void> {
  if (!Number.isInteger(options.runs) || options.runs < 1) throw new Error("--runs takes a whole number above zero.");
  if (files.length === 0 && !DEFAULT_FILES.every(existsSync)) {
    throw new Error("The default models are not in ../shared/data/models. Name your own: npm run bench -- FILE...");
  }
  const models = await Promise.all((files.length > 0 ? files : DEFAULT_FILES).map(load));
  console.log(`${machine()}; ${options.runs} runs`);
  for (const subject of SUBJECTS.filter(({ name }) => name === (options.subject ?? name))) {
    console.log(heading(subject.title));
    try {
      for await (const comparison of subject.run(models, options.runs)) console.log(row(comparison));
    } catch (error) {
      fail(error);
    }
  }
}

/** The other subjects still run. */
function fail(error: unknown): void {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
}

async function load(file: string): Promise<BenchModel> {
  // npm runs scripts in the package's folder, and tells where the user was.
  const bytes = await unpack(await readFile(resolve(process.env.INIT_CWD ?? "", file)), { maxBytes: 2 ** 31 });
  return { name: `${basename(file).replace(/\.ifc.*$/i, "")} (${(bytes.length / 1e6).toFixed(1)} MB)`, bytes };
}

await new Command("npm run bench --")
  .argument("[files...]", "IFC files, plain, gzipped or zipped")
  .addOption(new Option("--subject <name>", "run this subject alone").choices(SUBJECTS.map(({ name }) => name)))
  .option("--runs <count>", "how often to take each measure", Number, 7)
  .action(bench)
  .parseAsync()
  .catch(fail);
