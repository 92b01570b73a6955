import { say } from "#messages/activity";
import { type AuditEvent, type Problem, shorten } from "#protocol";
import { backOff, Chain, START } from "../chain/chain.ts";
import { seal, unseal } from "../chain/entry.ts";
import type { Environment } from "../environment.ts";

export const AUDIT_STREAM = "audit";
export const AUDIT_KINDS = ["audit"] as const;

const WINDOW_MS = 10 * 60 * 1000;
const REFUSALS_PER_USER = 100;
const REFUSALS_PER_NODE = 2000;
const TEXT_LENGTH = 300;
const LIST_LENGTH = 5;

/** A stored format: see docs/internals/storage.md. */
export type AuditRecord = Omit<AuditEvent, "model"> & { readonly kind: "audit"; readonly project?: string };

/** Something that was done, or with a `problem` refused. */
export interface AuditAct extends Pick<AuditEvent, "user" | "act" | "transport" | "commitId" | "message" | "entities"> {
  readonly modelId?: string;
  /** For an act that is about no model. */
  readonly project?: string;
  readonly detail?: string;
  readonly problem?: Problem;
}

const clip = (text: string): string => shorten(text, TEXT_LENGTH);

/**
 * Writes what leaves no trace in a model's log or the control stream: refusals, backups and the like. Past a quota,
 * refusals are only counted, so that a client in a loop cannot fill the disk.
 */
export class AuditWriter {
  private chain?: Chain<AuditRecord>;
  private writing: Promise<void> = Promise.resolve();
  private window?: NodeJS.Timeout;
  private total = 0;
  private readonly refusals = new Map<string | null, number>();
  private readonly omitted = new Map<string, { user: string | null; modelId: string | null; omitted: number }>();

  constructor(private readonly environment: Environment) {}

  /** Resolves once it is stored or counted. A failure is logged, and never the caller's. */
  record({ problem, detail = "", modelId: id, commitId, message, entities, ...act }: AuditAct): Promise<void> {
    const modelId = id ?? null;
    if (problem && !this.admit(act.user, modelId)) return Promise.resolve();
    const reasons = problem?.findings ?? problem?.conflicts;
    return this.write({
      ...act,
      modelId,
      outcome: problem ? "refused" : "done",
      detail: clip(problem?.detail ?? detail),
      code: problem?.code,
      reasons: reasons?.slice(0, LIST_LENGTH).map((reason) => clip(reason.message)),
      commitId: commitId && clip(commitId),
      message: message && clip(message),
      entities: entities?.slice(0, LIST_LENGTH).map(clip),
    });
  }

  /** Resolves once all that this node has recorded or counted is stored. */
  flush(): Promise<void> {
    for (const count of this.omitted.values()) {
      const detail = say("furtherRefusals", { n: count.omitted });
      void this.write({ ...count, act: "flood", outcome: "refused", detail });
    }
    this.omitted.clear();
    return this.writing;
  }

  close(): Promise<void> {
    clearTimeout(this.window);
    return this.flush();
  }

  private admit(user: string | null, modelId: string | null): boolean {
    this.window ??= setTimeout(() => {
      this.window = undefined;
      this.total = 0;
      this.refusals.clear();
      void this.flush();
    }, WINDOW_MS).unref();
    const earlier = this.refusals.get(user) ?? 0;
    if (earlier < REFUSALS_PER_USER && this.total < REFUSALS_PER_NODE) {
      this.refusals.set(user, earlier + 1);
      this.total++;
      return true;
    }
    const key = JSON.stringify([user, modelId]);
    this.omitted.set(key, { user, modelId, omitted: (this.omitted.get(key)?.omitted ?? 0) + 1 });
    return false;
  }

  private write(event: Omit<AuditRecord, "kind" | "time">): Promise<void> {
    const record: AuditRecord = { kind: "audit", time: this.environment.clock().toISOString(), ...event };
    this.writing = this.writing
      .then(() => this.append(record))
      .catch((err: unknown) => {
        this.chain = undefined;
        this.environment.logger?.error({ err, record }, "cannot write to the audit record");
      });
    return this.writing;
  }

  private async append(record: AuditRecord): Promise<void> {
    this.chain ??= await this.open();
    for (let races = 1; !(await this.chain.append([seal(record, this.chain.head.hash)])); races++) await backOff(races);
  }

  /** At the stream's end, without reading what came before. */
  private async open(): Promise<Chain<AuditRecord>> {
    const { log } = this.environment;
    await log.create(AUDIT_STREAM);
    const position = await log.last(AUDIT_STREAM);
    let head = START;
    if (position > 0) {
      for await (const entry of log.read(AUDIT_STREAM, position, position)) {
        head = { position, hash: unseal<AuditRecord>(entry, AUDIT_KINDS)[0].hash };
      }
    }
    return new Chain<AuditRecord>(log, AUDIT_STREAM, AUDIT_KINDS, head, () => undefined);
  }
}
