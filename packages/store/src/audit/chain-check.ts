import type { Entry } from "#log";
import { say } from "#messages/recovery";
import { ProblemError, type Verification } from "#protocol";
import { mergeNoteOf, updateNoteOf } from "../branches/landed-merge.ts";
import type { ListedBranch } from "../catalog/branch-records.ts";
import { filesOf } from "../catalog/kept-files.ts";
import { linesOf, NO_HASH, type SealedRecord, unseal } from "../chain/entry.ts";
import { type ForkRecord, MODEL_KINDS, type ModelRecord, revisionOf } from "../commits/model-record.ts";

type Fault = NonNullable<Verification["fault"]>;

type Link = SealedRecord<ModelRecord | ForkRecord>;

/** Why the model's stored file with this hash is not whole, if it is not. */
export type FileFault = (model: string, hash: string) => Promise<string | undefined>;

const MISPLACED = say("misplaced");

/** Walks a model's or a branch's entries from the first, up to the first fault. It replays nothing, and so needs no model. */
export class ChainCheck {
  fault: Fault | null = null;
  private revision = 0;
  private hash = NO_HASH;
  private previous = NO_HASH;
  private headRevision: number | null = null;
  private readonly files = new Set<string>();
  private fork?: ForkRecord;
  /** Of each of a model's revisions, since a branch may fork from any. */
  private readonly hashes: string[] = [];
  /** By the id of a model or a branch: its newest revision that was merged into this one. */
  private readonly takenIn = new Map<string, number>();

  constructor(
    private readonly id: string,
    private readonly fileFault: FileFault,
    private readonly head?: string,
  ) {}

  get isOfBranch(): boolean {
    return this.fork !== undefined;
  }

  async take({ position, data }: Entry): Promise<void> {
    if (data.length === 0) this.failNext("record", say("entryEmpty", { position }));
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
    this.fault ??= { kind, revision, detail: say("firstBad", { revision, Cause: cause }) };
  }

  hasMergedMoreOf(branch: ChainCheck): boolean {
    return (this.takenIn.get(branch.id) ?? 0) > branch.revision;
  }

  /** `otherFiles` are those that no revision names: of pushes that changed nothing. */
  async finish(
    model: string,
    otherFiles: Iterable<string>,
    branches: readonly { branch: ListedBranch; own: ChainCheck }[],
  ): Promise<Verification> {
    if (this.revision === 0) this.failNext("cut", say("logMissingOrEmpty"));
    if (this.head !== undefined && this.headRevision === null) {
      const detail = say("headNotFound", { revision: this.revision, head: this.head });
      this.fault ??= { kind: "head", revision: null, detail };
    }
    for (const hash of otherFiles) {
      const cause = this.fault ? undefined : await this.checkFile(hash);
      if (cause) this.fault = { kind: "file", revision: null, detail: say("ofEmptyPush", { Cause: cause }) };
    }
    for (const { branch, own } of branches) if (!this.fault) this.include(branch, own);
    const { revision, headRevision, fault } = this;
    const hash = revision > 0 ? this.hash : null;
    return { model, ok: !fault, revision, hash, files: this.files.size, headRevision, fault };
  }

  private include({ id, name, from }: ListedBranch, branch: ChainCheck): void {
    const { fork } = branch;
    if (!fork) branch.fault = { kind: branch.fault?.kind ?? "cut", revision: null, detail: say("firstRecordLost") };
    else if (fork.model !== this.id || fork.revision !== from || this.hashes[from - 1] !== fork.hash) {
      branch.fault = {
        kind: "chain",
        revision: null,
        detail: say("otherFork", { from }),
      };
    }
    if (this.hasMergedMoreOf(branch)) branch.failNext("cut", say("mergedRevision", { revision: this.takenIn.get(id) }));
    const updated = branch.takenIn.get(this.id) ?? 0;
    if (updated > this.revision) {
      branch.fault ??= {
        kind: "cut",
        revision: null,
        detail: say("updateLost", { updated }),
      };
    }
    for (const hash of branch.files) this.files.add(hash);
    if (!branch.fault) return;
    const detail = say("branchDamaged", { name: JSON.stringify(name), Detail: branch.fault.detail });
    this.fault = { ...branch.fault, branch: name, detail };
  }

  private open(entry: Entry): Link | undefined {
    try {
      return unseal<ModelRecord | ForkRecord>(entry, [...MODEL_KINDS, "fork"])[0];
    } catch (error) {
      if (!(error instanceof ProblemError)) throw error;
      this.failNext("record", error.message);
      return undefined;
    }
  }

  private async follow({ record, hash, previous }: Link): Promise<void> {
    const next = this.revision + 1;
    if (record.kind === "fork") {
      if (next > 1 || record.id !== this.id || previous !== NO_HASH) return this.failNext("chain", MISPLACED);
      [this.fork, this.revision, this.hash] = [record, record.revision, hash];
      return;
    }
    const isInPlace =
      record.kind === "import"
        ? next === 1 && record.model === this.id && previous === NO_HASH && record.file
        : next > 1 && record.result && revisionOf(record) === next;
    if (!isInPlace) return this.failNext("chain", MISPLACED);
    if (previous !== this.hash) {
      // Both match their own hashes, so nothing vouches for the earlier one any more.
      if (this.headRevision === this.revision) return this.failNext("chain", say("notAfterHead"));
      this.revision--;
      this.hash = this.previous;
      return this.failNext("chain", say("otherHashNamed", { next }));
    }
    for (const file of filesOf(record)) {
      const cause = await this.checkFile(file);
      if (cause) return this.failNext("file", cause);
    }
    [this.revision, this.previous, this.hash] = [next, previous, hash];
    if (hash === this.head) this.headRevision = next;
    if (!this.fork) this.hashes.push(hash);
    if (record.kind === "import") return;
    const [merge, update] = [mergeNoteOf(record.result), updateNoteOf(record.result)];
    if (merge) this.takenIn.set(merge.id, merge.revision);
    if (update && this.fork) this.takenIn.set(this.fork.model, update.revision);
  }

  private async checkFile(hash: string): Promise<string | undefined> {
    const cause = this.files.has(hash) ? undefined : await this.fileFault(this.fork?.model ?? this.id, hash);
    if (!cause) this.files.add(hash);
    return cause;
  }
}
