import { readdirSync, readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";
import { findProgram, providePrograms } from "./scripts/programs.mjs";
import { providePython } from "./scripts/python.mjs";

// micromamba works while apt does.
const python = providePython();
providePrograms();
await python;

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

/**
 * A worker loads the product once for all its files, and as Node does: vitest's own loader makes every call from one
 * module to another several times slower. So a test cannot mock a module, and must undo what it changes in one.
 */
const loading = {
  isolate: false,
  restoreMocks: true,
  setupFiles: "test/support/stack-lines.ts",
  unstubEnvs: true,
  globalSetup: ["test/support/run-folder.ts"],
  execArgv: ["--import", new URL("scripts/register-typescript.mjs", import.meta.url).href],
  server: { deps: { external: [/\/(packages\/(?!web\/)|services\/)[\w-]+\/src\/.*(?<!\.test)\.ts$/] } },
};

export default defineConfig({
  test: {
    // One more than there are cores, since many tests wait for other processes.
    maxWorkers: Math.min(availableParallelism() + 1, 8),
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
          globalSetup: [...loading.globalSetup, "test/support/checker-setup.ts"],
          include: ["test/shared/**/*.test.ts"],
          exclude: skipped,
          testTimeout: 1_800_000,
          hookTimeout: 1_800_000,
        },
      },
    ],
  },
});
