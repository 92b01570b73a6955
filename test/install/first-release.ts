import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { vi } from "vitest";
import { ROOT } from "../support/cli.ts";
import { run } from "./shell.ts";

/** The last commit of version 0.1.0. */
const COMMIT = "9523afe473bbd1328d034128baa36ef17141b6fe";
const LOCAL_COMMANDS = ["convert", "restore", "serve", "validate"];

export type FirstRelease = Awaited<ReturnType<typeof buildFirstRelease>>;

/** Takes it from this repository's history, and builds it with the libraries of its own lock file. */
export async function buildFirstRelease(work: string) {
  const [source, folder] = [join(work, "source"), join(work, "node_modules", "ifcsync")];
  for (const path of [source, dirname(folder)]) mkdirSync(path);
  // A test does not fetch: that would change the repository, and may need a sign-in.
  await run(ROOT, "git", "archive", "--output", join(work, "source.tar"), COMMIT).catch((cause) => {
    const remedy = "In a shallow clone, run `git fetch --unshallow`.";
    throw new Error(`This test needs the commit ${COMMIT} of version 0.1.0. ${remedy}`, { cause });
  });
  await run(source, "tar", "-xf", join(work, "source.tar"));
  await run(source, "npm", "ci", "--include=dev", "--ignore-scripts");
  const tsc = ["node_modules/typescript/bin/tsc", "-p", "tsconfig.build.json"];
  await run(source, process.execPath, ...tsc, "--noCheck", "--declaration", "false");
  // Vitest leaves what is under node_modules for Node to load.
  renameSync(source, folder);
  // Vitest turns this condition on, which would lead from the build back to the sources.
  const manifest = join(folder, "package.json");
  writeFileSync(manifest, readFileSync(manifest, "utf8").replaceAll('"ifcsync-source"', '"unused"'));

  const load = (name: string) => import(pathToFileURL(join(folder, `dist/packages/${name}/src/index.js`)).href);
  const { main, createProgram } = await load("cli");
  const leavesOf = (command): string[] =>
    command.commands.flatMap((child) =>
      child.commands.length === 0 ? [child.name()] : leavesOf(child).map((leaf) => `${child.name()} ${leaf}`),
    );
  return {
    script: join(folder, "bin/ifcsync.js"),
    sdk: await load("client"),
    remoteCommands: leavesOf(createProgram({}, () => {})).filter((name) => !LOCAL_COMMANDS.includes(name)),

    /** Runs a command in this process, since loading the modules for each would take most of the time. */
    async command(args: string[]): Promise<{ code: number; stdout: string; stderr: string }> {
      const listeners = process.stdout.listeners("error");
      const spies = [process.stdout, process.stderr].map((stream) => vi.spyOn(stream, "write").mockReturnValue(true));
      try {
        const code = await main(args);
        const [stdout, stderr] = spies.map(({ mock }) => mock.calls.map(([text]) => text).join(""));
        return { code, stdout, stderr };
      } finally {
        for (const spy of spies) spy.mockRestore();
        for (const added of process.stdout.listeners("error").slice(listeners.length))
          process.stdout.off("error", added);
      }
    },
  };
}
