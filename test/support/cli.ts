import { type ChildProcess, fork, spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished, vi } from "vitest";
import { SHORT_LIVED } from "./runner/short-lived.ts";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

interface RunOptions {
  cwd?: string;
  env?: Record<string, string>;
  /** In place of bin/ifcsync.js. */
  script?: string;
}

/** A folder that is removed when the test ends. */
export function scratchFolder(): string {
  const folder = mkdtempSync(join(process.env.TEST_DATA ?? tmpdir(), "ifcsync-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

function environment(own: RunOptions["env"]) {
  const inherited = Object.entries(process.env).filter(([name]) => !/^(IFCSYNC_|INIT_CWD)/.test(name));
  // Most tests need one model, and the whole example project takes seconds to make.
  return { ...Object.fromEntries(inherited), IFCSYNC_EXAMPLE: "model", ...own };
}

/** The built command in a process of its own, which ends with the test at the latest. */
export class Cli {
  stdout = "";
  stderr = "";
  /** The exit code, or the signal that ended it. */
  readonly ended: Promise<number | string>;
  private readonly child: ChildProcess;

  constructor(args: string[], { cwd, env, script = join(ROOT, "bin/ifcsync.js") }: RunOptions = {}) {
    this.child = spawn(process.execPath, [...SHORT_LIVED, script, ...args], { cwd, env: environment(env) });
    this.child.stdout?.setEncoding("utf8").on("data", (text) => {
      this.stdout += text;
    });
    this.child.stderr?.setEncoding("utf8").on("data", (text) => {
      this.stderr += text;
    });
    this.ended = once(this.child, "close").then(([code, signal]) => code ?? signal);
    onTestFinished(async () => void (await this.stop("SIGKILL")));
  }

  async printed(pattern: RegExp): Promise<RegExpMatchArray> {
    const find = () => (this.stdout + this.stderr).match(pattern);
    await Promise.race([vi.waitUntil(find, { timeout: 90_000, interval: 20 }), this.ended]);
    const found = find();
    if (!found) throw new Error(`It ended without printing ${pattern}:\n${this.stdout}${this.stderr}`);
    return found;
  }

  stopReading(): void {
    this.child.stdout?.destroy();
  }

  stop(signal: NodeJS.Signals = "SIGTERM"): Promise<number | string> {
    this.child.kill(signal);
    return this.ended;
  }
}

interface Outcome {
  code: number | string;
  stdout: string;
  stderr: string;
}

/**
 * Runs a command to its end. Loading the modules costs far more than most commands do, so commands take turns in one
 * process. `serve`, which handles signals, and other scripts get their own.
 */
export async function runCli(args: string[], options: RunOptions = {}): Promise<Outcome> {
  if (options.script || args[0] === "serve") {
    const cli = new Cli(args, options);
    return { code: await cli.ended, stdout: cli.stdout, stderr: cli.stderr };
  }
  const abandoned = new AbortController();
  onTestFinished(() => abandoned.abort());
  const outcome = lastTurn.then(() => runInTurn(args, options, abandoned.signal));
  lastTurn = outcome.catch(() => {});
  return outcome;
}

let lastTurn: Promise<unknown> = Promise.resolve();
/** It ends with this process, whose channel is all that keeps it alive. */
let runner: ChildProcess | undefined;

async function runInTurn(args: string[], { cwd, env }: RunOptions, abandoned: AbortSignal): Promise<Outcome> {
  abandoned.throwIfAborted();
  if (!runner?.connected || runner.killed) {
    runner = fork(join(ROOT, "test/support/cli-runner.mjs"), {
      execArgv: SHORT_LIVED,
      silent: true,
      env: environment({}),
    });
  }
  const child = runner;
  const endMark = randomUUID();
  const printed = { stdout: "", stderr: "" };
  const kill = () => child.kill("SIGKILL");
  abandoned.addEventListener("abort", kill);
  const code = await new Promise<number | string>((resolve) => {
    child.once("close", (code, signal) => resolve(code ?? String(signal)));
    let open = 2;
    for (const name of ["stdout", "stderr"] as const) {
      child[name]?.setEncoding("utf8").on("data", (text) => {
        printed[name] += text;
        const end = printed[name].endsWith("\n") ? printed[name].lastIndexOf(endMark) : -1;
        if (end < 0) return;
        if (--open === 0) resolve(Number(printed[name].slice(end + endMark.length)));
        printed[name] = printed[name].slice(0, end);
      });
    }
    child.send({ args, cwd, env: environment(env), endMark });
  });
  abandoned.removeEventListener("abort", kill);
  child.removeAllListeners("close");
  for (const stream of [child.stdout, child.stderr]) stream?.removeAllListeners("data");
  return { code, ...printed };
}
