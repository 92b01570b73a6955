import { resolve } from "node:path";
import { setFlagsFromString } from "node:v8";
import { MeshPool } from "#mesh-pool";
import type { FileOptions } from "../../clash-files/clash-file.ts";
import { EXIT_REFUSED } from "../../failure.ts";
import { modelNameOf } from "../../files/model-file.ts";
import { mostShown, type Output, some } from "../../output.ts";
import { describeClash } from "../../reports/clashes.ts";
import { t } from "../../texts/issues.ts";
import { translated } from "../../texts/language.ts";
import { tuneForLongJobs } from "../../v8-flags.ts";

interface ClashOptions extends FileOptions {
  readonly a: string;
  readonly b: string;
  readonly tolerance?: number;
  readonly clearance?: number;
  readonly includeJoined?: boolean;
  readonly threads?: number;
  readonly all?: boolean;
}

export async function clashFiles(
  file: string,
  other: string | undefined,
  options: ClashOptions,
  output: Output,
): Promise<number> {
  tuneForLongJobs();
  // By default V8 spends a third of a run on optimising code that will hardly run again.
  setFlagsFromString("--wasm-tiering-budget=1000000000");
  // Later versions have dropped this flag, and print an error for it.
  if (process.versions.node.startsWith("20.")) setFlagsFromString("--interrupt-budget=1000000");
  const pool = new MeshPool({ threads: options.threads, background: false });
  try {
    pool.warm();
    // Loaded only now, so that web-ifc loads at the same time.
    const [{ openClashFile }, { findFileClashes }] = await Promise.all([
      import("../../clash-files/clash-file.ts"),
      import("../../clash-files/file-clashes.ts"),
    ]);
    const alone = other === undefined || resolve(other) === resolve(file);
    const nameOf = !alone && modelNameOf(file) === modelNameOf(other) ? (path: string) => path : modelNameOf;
    output.progress(t("reading", { file }));
    const first = await openClashFile(file, nameOf(file), options);
    if (!alone) output.progress(t("readingOther", { other }));
    const second = alone ? first : await openClashFile(other, nameOf(other), options);
    const sides = [first.select("--a", options.a), second.select("--b", options.b)] as const;
    const warnings = sides.flatMap(({ elements }, at) =>
      elements.length > 0 ? [] : t("nothingSelected", { flag: at === 0 ? "--a" : "--b" }),
    );
    output.progress(t("meshing"));
    const { clashes, untested } = await findFileClashes(...sides, pool, options);
    const most = mostShown(options.all);
    output.result({ clashes, untested, ...(warnings.length > 0 && { warnings }) }, [
      t("clashCount", { n: clashes.length, a: sides[0].elements.length, b: sides[1].elements.length }),
      ...some(clashes, most, describeClash),
      ...(untested.length > 0 ? [t("unmeshedMayClash", { n: untested.length })] : []),
      ...some(untested, most, ({ model, key, reason }) => [`  ${model}: ${key} (${translated(reason)})`]),
      ...warnings,
    ]);
    return clashes.length > 0 ? EXIT_REFUSED : 0;
  } finally {
    await pool.close();
  }
}
