import { type ChildProcess, fork } from "node:child_process";
import { once } from "node:events";
import { PATIENCE_MS } from "../timing.ts";

/** A script in a process of its own, which answers each question with one message. */
export class Child {
  private readonly process: ChildProcess;
  private readonly ended: Promise<unknown>;

  constructor(script: URL, args: string[]) {
    this.process = fork(script, args, { execArgv: [...process.execArgv, "--max-old-space-size=4096"] });
    this.ended = once(this.process, "exit");
  }

  /** Without a question, the message that it sends once it has started. */
  async ask<Answer>(question?: object): Promise<Answer> {
    if (question) this.process.send(question);
    const message = once(this.process, "message", { signal: AbortSignal.timeout(PATIENCE_MS) });
    const answer = await Promise.race([message, this.ended.then(() => undefined)]);
    if (!answer) throw new Error(`${this.process.spawnargs.join(" ")} ended without an answer.`);
    return answer[0];
  }

  async stop(): Promise<void> {
    this.process.kill("SIGKILL");
    await this.ended;
  }
}
