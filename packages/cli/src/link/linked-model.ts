import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import type { Branch, ModelSummary, PushedCommit, PushReport } from "#protocol";
import { cannot, Refusal, UsageError } from "../failure.ts";
import type { FileFormat } from "../files/file-format.ts";
import { branchPath, modelPath, Remote, type RemoteOptions } from "../remote/remote.ts";
import { t } from "../texts/link.ts";

/** A network can go silent without breaking a connection. */
const [QUESTION_MS, TRANSFER_MS] = [30_000, 30 * 60_000];

export interface Head {
  /** The ids of the model and of the branch. */
  readonly target: string[];
  readonly revision: number;
}

/** What a link asks of the server. */
export class LinkedModel {
  constructor(
    readonly name: string,
    private readonly options: RemoteOptions,
    private readonly stop: AbortSignal,
  ) {}

  async head(): Promise<Head> {
    const { id, revision } = await this.ask<ModelSummary>(modelPath(this.name));
    if (revision === null) throw new UsageError(t("logUnreadable", { name: this.name }));
    if ((this.options.branch ?? "main") === "main") return { target: [id], revision };
    const branch = await this.ask<Branch>(branchPath(this.name, String(this.options.branch)));
    return { target: [id, branch.id], revision: branch.revision };
  }

  branch(name: string): Promise<Branch | undefined> {
    return this.ask<Branch>(branchPath(this.name, name)).catch((error) =>
      error instanceof Refusal && error.problem.code === "not-found" ? undefined : Promise.reject(error),
    );
  }

  push(bytes: Buffer, query: Record<string, string | undefined>): Promise<PushedCommit | PushReport> {
    const sending = { query, body: Readable.from([bytes]), length: bytes.length };
    return this.within(TRANSFER_MS, this.options.branch, (remote, signal) =>
      remote.json("POST", `${modelPath(this.name)}/pushes`, { ...sending, signal }),
    );
  }

  export(revision: number, format: FileFormat = "ifc"): Promise<Buffer> {
    const query = { at: String(revision), format };
    return this.within(TRANSFER_MS, this.options.branch, async (remote, signal) =>
      buffer(await remote.open("GET", `${modelPath(this.name)}/export`, { query, signal })),
    );
  }

  private ask<Answer>(path: string): Promise<Answer> {
    return this.within(QUESTION_MS, undefined, (remote, signal) => remote.json("GET", path, { signal }));
  }

  private async within<Answer>(
    ms: number,
    branch: string | undefined,
    call: (remote: Remote, signal: AbortSignal) => Promise<Answer>,
  ): Promise<Answer> {
    this.stop.throwIfAborted();
    // Made anew, so that it takes up the token of a new `ifcsync login`.
    const remote = new Remote({ ...this.options, branch });
    const request = new AbortController();
    const abort = (): void => request.abort();
    const timer = setTimeout(abort, ms);
    this.stop.addEventListener("abort", abort);
    try {
      return await call(remote, request.signal);
    } catch (error) {
      if (request.signal.aborted) throw new UsageError(t("noAnswer", { url: remote.url, seconds: ms / 1000 }));
      throw cannot(t("reach", { url: remote.url }), error);
    } finally {
      clearTimeout(timer);
      this.stop.removeEventListener("abort", abort);
    }
  }
}
