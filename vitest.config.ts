import { readdirSync, readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";
import { findProgram } from "./scripts/programs.mjs";
import "./scripts/test-programs.mjs";
import { SHORT_LIVED } from "./test/support/runner/short-lived.ts";
import { SlowFirst } from "./test/support/runner/slow-first.ts";

/** The test files that start a program which is missing, unless they ask for its path and so see to that themselves. */
function needing(program: string, start: string, path: string): string[] {
  if (findProgram(program)) return [];
  return ["packages", "services", "test"]
    .flatMap((folder) =>
      readdirSync(folder, { recursive: true }).map((file) => `${folder}/${file}`.replaceAll("\\", "/")),
    )
    .filter((file) => {
      const source = file.endsWith(".test.ts") ? readFileSync(file, "utf8") : "";
      return source.includes(start) && !source.includes(path);
    });
}

const skipped = [
  ...needing("nats-server", "startNats", "natsServerPath"),
  ...needing("nginx", "startNginx", "nginxPath"),
  ...needing("chromium", "support/browser.ts", "chromiumPath"),
];

const conditions = ["ifcsync-source", "node"];
const settings = { resolve: { conditions }, ssr: { resolve: { conditions } } };

/** Fewer collections, and no compiling again of what an earlier file has run. */
const LONG_LIVED_HEAP = ["--min-semi-space-size=32", "--max-semi-space-size=32", "--no-flush-bytecode"];

/**
 * A worker loads the product once for all its files, and as Node does: vitest's own loader makes every call from one
 * module to another several times slower. So a test cannot mock a module, and must undo what it changes in one.
 */
const loading = {
  isolate: false,
  restoreMocks: true,
  setupFiles: "test/support/runner/stack-lines.ts",
  unstubEnvs: true,
  globalSetup: ["test/support/runner/run-folder.ts"],
  execArgv: [
    ...SHORT_LIVED,
    ...LONG_LIVED_HEAP,
    "--import",
    new URL("scripts/register-typescript.mjs", import.meta.url).href,
  ],
  server: { deps: { external: [/\/(packages\/(?!web\/)|services\/)[\w-]+\/src\/.*(?<!\.test)\.ts$/] } },
};

export default defineConfig({
  test: {
    // Two more than there are cores, since many tests wait for timers and other processes.
    maxWorkers: Math.min(availableParallelism() + 2, 8),
    sequence: { sequencer: SlowFirst },
    projects: [
      {
        ...settings,
        test: {
          ...loading,
          name: "product",
          include: ["{packages,services,test}/**/*.test.ts"],
          exclude: ["test/shared/**", "test/install/**", ...skipped],
          testTimeout: 120_000,
          hookTimeout: 120_000,
        },
      },
      {
        ...settings,
        test: {
          name: "install",
          include: ["test/install/**/*.test.ts"],
          testTimeout: 1_800_000,
          hookTimeout: 1_800_000,
        },
      },
      {
        ...settings,
        test: {
          ...loading,
          name: "shared",
          globalSetup: [...loading.globalSetup, "test/support/runner/checker-setup.ts"],
          include: ["test/shared/**/*.test.ts"],
          exclude: skipped,
          testTimeout: 1_800_000,
          hookTimeout: 1_800_000,
        },
      },
    ],
  },
});
