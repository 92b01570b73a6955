import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished, vi } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

interface RunOptions {
  cwd?: string;
  env?: Record<string, string>;
  /** In place of bin/ifcsync.js. */
  script?: string;
}

/** A folder that is removed when the test ends. */
export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), "ifcsync-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** The built command in a process of its own, which ends with the test at the latest. */
export class Cli {
  stdout = "";
  stderr = "";
  /** The exit code, or the signal that ended it. */
  readonly ended: Promise<number | string>;
  private readonly child: ChildProcess;

  constructor(args: string[], { cwd, env, script = join(ROOT, "bin/ifcsync.js") }: RunOptions = {}) {
    const inherited = Object.entries(process.env).filter(([name]) => !/^(IFCSYNC_|INIT_CWD)/.test(name));
    this.child = spawn(process.execPath, [script, ...args], { cwd, env: { ...Object.fromEntries(inherited), ...env } });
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

export async function runCli(args: string[], options?: RunOptions) {
  const cli = new Cli(args, options);
  const code = await cli.ended;
  return { code, stdout: cli.stdout, stderr: cli.stderr };
}
