import type { Entry } from "#log";
import { ProblemError, type Verification } from "#protocol";
import { filesOf } from "../catalog/kept-files.ts";
import { linesOf, NO_HASH, type SealedRecord, unseal } from "../chain/entry.ts";
import { MODEL_KINDS, type ModelRecord, revisionOf } from "../commits/model-record.ts";

type Fault = NonNullable<Verification["fault"]>;

/** Why the stored file with this hash is not whole, if it is not. */
export type FileFault = (hash: string) => Promise<string | undefined>;

/** Walks a model's entries from the first, up to the first fault. It replays nothing, and so needs no model. */
export class ChainCheck {
  fault: Fault | null = null;
  private revision = 0;
  private hash = NO_HASH;
  private previous = NO_HASH;
  private headRevision: number | null = null;
  private readonly files = new Set<string>();

  constructor(
    private readonly id: string,
    private readonly fileFault: FileFault,
    private readonly head?: string,
  ) {}

  async take({ position, data }: Entry): Promise<void> {
    if (data.length === 0) this.failNext("record", `Entry ${position} of the log is empty.`);
    // Line by line, since an entry holds a batch of revisions.
    for (const line of linesOf(data)) {
      if (this.fault) return;
      const link = this.open({ position, data: line });
      if (link) await this.follow(link);
    }
  }

  /** Blames the revision after the last good one. */
  failNext(kind: Fault["kind"], cause: string): void {
    const revision = this.revision + 1;
    this.fault ??= { kind, revision, detail: `Revision ${revision} is the first bad one. ${cause}` };
  }

  /** `otherFiles` are those that no revision names: of pushes that changed nothing. */
  async finish(model: string, otherFiles: Iterable<string>): Promise<Verification> {
    if (this.revision === 0) this.failNext("cut", "The model's log is missing or empty.");
    if (this.head !== undefined && this.headRevision === null) {
      const detail = `No revision up to ${this.revision} has the hash ${this.head}: the log was cut or rewritten, or the hash is another model's.`;
      this.fault ??= { kind: "head", revision: null, detail };
    }
    for (const hash of otherFiles) {
      const cause = this.fault ? undefined : await this.checkFile(hash);
      if (cause) this.fault = { kind: "file", revision: null, detail: `${cause} A push without changes brought it.` };
    }
    const { revision, headRevision, fault } = this;
    const hash = revision > 0 ? this.hash : null;
    return { model, ok: !fault, revision, hash, files: this.files.size, headRevision, fault };
  }

  private open(entry: Entry): SealedRecord<ModelRecord> | undefined {
    try {
      return unseal<ModelRecord>(entry, MODEL_KINDS)[0];
    } catch (error) {
      if (!(error instanceof ProblemError)) throw error;
      this.failNext("record", error.message);
      return undefined;
    }
  }

  private async follow({ record, hash, previous }: SealedRecord<ModelRecord>): Promise<void> {
    const next = this.revision + 1;
    const isInPlace =
      record.kind === "import"
        ? next === 1 && record.model === this.id && previous === NO_HASH && record.file
        : next > 1 && record.result && revisionOf(record) === next;
    if (!isInPlace) return this.failNext("chain", "Another record stands in its place.");
    if (previous !== this.hash) {
      // Both match their own hashes, so nothing vouches for the earlier one any more.
      if (this.headRevision === this.revision) return this.failNext("chain", "It does not follow the noted head.");
      this.revision--;
      this.hash = this.previous;
      return this.failNext("chain", `Revision ${next} names another hash for it: one of the two was rewritten.`);
    }
    for (const file of filesOf(record)) {
      const cause = await this.checkFile(file);
      if (cause) return this.failNext("file", cause);
    }
    [this.revision, this.previous, this.hash] = [next, previous, hash];
    if (hash === this.head) this.headRevision = next;
  }

  private async checkFile(hash: string): Promise<string | undefined> {
    const cause = this.files.has(hash) ? undefined : await this.fileFault(hash);
    if (!cause) this.files.add(hash);
    return cause;
  }
}
