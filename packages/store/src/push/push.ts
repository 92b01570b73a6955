import { exportedFrom, inSlices, readingNotes } from "#formats";
import { hashOf } from "#log";
import { type Author, aimPush, type Decision, decidePush, type ModelState, type PushPlan, planPush } from "#model";
import {
  type Commit,
  type Finding,
  type Problem,
  ProblemError,
  type PushedCommit,
  type PushQuery,
  type PushRemarks,
  type PushReport,
  problemError,
} from "#protocol";
import { checkName } from "../catalog/names.ts";
import { sha256 } from "../chain/entry.ts";
import type { CommitIntent } from "../commits/batch.ts";
import { rightsOf } from "../commits/member-rights.ts";
import { streamOf } from "../commits/model-record.ts";
import { type LiveModel, modelDeleted } from "../models/live-model.ts";
import type { ModelHost } from "../models/model-host.ts";
import { openFile } from "../models/open-file.ts";
import { type PushedAttachment, PushedAttachments } from "./attachments.ts";
import { type Arrival, BaseFinder, type Basis, type KeptFile, linesOf, PUSHED_FILES, sourceLine } from "./base.ts";
import { earlierFiles } from "./encoding.ts";
import { unappliedValues } from "./unapplied.ts";

const MAX_ATTEMPTS = 5;

export interface PushRequest extends PushQuery {
  /** Unpacked. */
  readonly bytes: Uint8Array;
  readonly author: Author;
  /** The other files of its package or zip. */
  readonly attachments?: readonly PushedAttachment[];
  /** The most bytes that one of them may have. */
  readonly attachmentBytes?: number;
  /** The errors of its package, which its author accepted. */
  readonly packageErrors?: readonly Finding[];
}

export { sourcesOf } from "./base.ts";

type Leave = Pick<PushQuery, "prefer" | "acceptErrors" | "allowMassDelete">;

/** By the code of a refusal, what lets a dry run see past it. */
const LEAVES: Readonly<Record<string, Leave>> = {
  conflict: { prefer: "server" },
  invalid: { acceptErrors: true },
  "mass-delete": { allowMassDelete: true },
};

/** A push depends on those before it for its base, and holds two or three whole models: one at a time. */
const turns = new WeakMap<LiveModel, Promise<unknown>>();

/** Merges a file into the model as one commit. A report stands for none: a dry run, or nothing differed. */
export function pushFile(store: ModelHost, model: LiveModel, request: PushRequest): Promise<PushedCommit | PushReport> {
  const result = (turns.get(model) ?? Promise.resolve()).then(async () =>
    new Push(store, model, request, await arrivalOf(store, model, request)).run(),
  );
  turns.set(
    model,
    result.catch(() => undefined),
  );
  return result;
}

async function arrivalOf(
  store: ModelHost,
  model: LiveModel,
  { bytes, encoding, source, author, packageModel }: PushRequest,
): Promise<Arrival> {
  if (packageModel !== undefined)
    throw problemError("bad-request", "A package's model is named, but the file is no package.");
  if (source !== undefined) checkName("source", source);
  const file = await openFile(bytes, encoding, encoding === undefined ? await earlierFiles(store, model, source) : []);
  const origin = exportedFrom(file.file);
  const exported = origin?.model === model.id ? origin.revision : undefined;
  if (exported !== undefined && origin?.deleted) {
    const cause =
      "The file was exported with the entities that had been deleted, and a push would bring them all back.";
    throw problemError("incompatible-file", `${cause} Edit an export without them.`);
  }
  return { file, hash: await hashOf(bytes), author, source, exported };
}

/** Ends a decision without a commit. It is a problem only so that the rest of the batch goes on. */
class NoCommit extends ProblemError {
  constructor(readonly why: "unchanged" | "overtaken") {
    super(problemError("unavailable", "Other pushes kept coming first.", { retryAfter: 1 }).problem);
  }
}

class Push {
  private readonly digest: string;
  private readonly attachments: PushedAttachments;
  /** The one whose next base the file becomes. */
  private source?: string;
  /** Of the latest decision. */
  private remarks: Omit<PushRemarks, "encoding" | "textSample"> = {};

  constructor(
    private readonly store: ModelHost,
    private readonly model: LiveModel,
    private readonly request: PushRequest,
    private readonly arrival: Arrival,
  ) {
    this.attachments = new PushedAttachments(request);
    const { hashes } = this.attachments;
    this.digest = sha256(JSON.stringify(["push", arrival.hash, request.source, request.base, ...hashes]));
  }

  async run(): Promise<PushedCommit | PushReport> {
    for (let attempt = 1; ; attempt++) {
      try {
        const outcome = await this.attempt();
        const { encoding, textSample } = readingNotes(this.arrival.file.file);
        return { ...outcome, ...(encoding && { encoding, textSample }) };
      } catch (error) {
        if (!(error instanceof NoCommit) || attempt === MAX_ATTEMPTS) throw error;
      }
    }
  }

  private async attempt(): Promise<PushedCommit | PushReport> {
    const { store, model, request } = this;
    await Promise.all([store.catalog.refresh(), model.catchUp()]);
    const landed = await this.landedBefore();
    if (landed) return landed;
    const lines = linesOf(store, model.id, model.state);
    this.source = await this.sourceToMove(lines);
    const finder = new BaseFinder(store, model, lines, this.arrival);
    const basis = await (request.base === undefined ? finder.find() : finder.given(request.base));
    await this.attachments.readBase(model, basis);
    const outcome = await this.merge(basis, lines);
    const unapplied = lines.length > 0 ? await unappliedValues(model, this.arrival, basis, request, outcome) : [];
    const remarks = Object.entries({ ...this.remarks, unapplied }).filter(([, list]) => list.length > 0);
    return { ...outcome, ...Object.fromEntries(remarks) };
  }

  /** What a base holds and the next file lacks is taken back. So a member with narrow grants moves no one else's base. */
  private async sourceToMove(lines: readonly KeptFile[]): Promise<string | undefined> {
    const { store, model } = this;
    const { source, author } = this.arrival;
    if (source === undefined || !rightsOf(store.catalog, model.id, author)?.isNarrow) return source;
    const last = lines.find(({ line }) => line === sourceLine(source));
    if (last) return last.user === author.user ? source : undefined;
    const imported = (await store.importedFile(model.id))?.source;
    return imported && sourceLine(imported) === sourceLine(source) ? undefined : source;
  }

  private async merge(basis: Basis, lines: readonly KeptFile[]): Promise<Commit | PushReport> {
    const { model, request } = this;
    let plan = await inSlices(planPush(basis.state, this.arrival.file));
    const prepare: CommitIntent["prepare"] = async (state) => {
      plan = await inSlices(aimPush(state, plan));
    };
    const intent = (leave: Leave): CommitIntent => ({ ...this.intent(() => plan, basis, lines, leave), prepare });
    if (request.dryRun) return this.rehearse(basis, intent);
    try {
      // The file is stored before the commit that names it, and a push that is refused must leave none behind.
      const landing = intent(request);
      await model.dryRun(landing, request.author);
      for (const bytes of [request.bytes, ...this.attachments.missingFrom(model.state)]) await this.storeFile(bytes);
      return (await model.propose(landing, request.author)).commit;
    } catch (error) {
      if (!isUnchanged(error)) throw error;
      await this.keepUnchanged(basis, lines);
      return { changes: [] };
    }
  }

  /** The pipeline answers an id that has landed without deciding. */
  private async landedBefore(): Promise<Commit | undefined> {
    const { id, dryRun, author } = this.request;
    if (id === undefined || dryRun) return undefined;
    const decide = (): never => {
      throw new NoCommit("unchanged");
    };
    return this.model.propose({ id, digest: this.digest, decide }, author).then(
      ({ commit }) => commit,
      (error) => (isUnchanged(error) ? undefined : Promise.reject(error)),
    );
  }

  private intent(plan: () => PushPlan, basis: Basis, lines: readonly KeptFile[], leave: Leave): CommitIntent {
    const { id, message, source = null, base, packageErrors = [] } = this.request;
    const { prefer, acceptErrors, allowMassDelete } = leave;
    const note = { push: { source, file: this.arrival.hash, base: basis.base } };
    let decided: Decision | undefined;
    const decide: CommitIntent["decide"] = (state, context) => {
      const now = linesOf(this.store, this.model.id, state);
      if (base === undefined && JSON.stringify(now) !== JSON.stringify(lines)) throw new NoCommit("overtaken");
      // Grants may have changed since the decision, so a member whom they narrow gets a new one.
      if (decided && !context.permit && this.stillHolds(decided, state)) return decided;
      const { settings, conflicts, ...remarks } = this.attachments.merge(state, prefer === "file", context);
      this.remarks = { ...remarks, convertedUnits: [...plan().converted] };
      const options = { prefer, acceptErrors, allowMassDelete, note, conflicts };
      const { result, findings } = decidePush(state, plan(), options, context);
      if (result.writes.length === 0 && !settings) throw new NoCommit("unchanged");
      const kept = this.kept(basis, result.revision);
      const acceptedErrors = [...packageErrors, ...(result.acceptedErrors ?? [])];
      decided = {
        result: {
          ...result,
          ...(acceptedErrors.length > 0 && { acceptedErrors }),
          settings: { ...result.settings, ...settings, ...PUSHED_FILES.write(kept.line, kept) },
        },
        findings,
      };
      return decided;
    };
    return { id, message, digest: this.digest, decide };
  }

  /** Whether a decision can land as it is: it was made on this very revision, and is not dated before it. */
  private stillHolds({ result }: Decision, { revision }: ModelState): boolean {
    return result.revision === revision + 1 && this.model.index.revisionAtTime(Date.parse(result.time)) === revision;
  }

  /** Goes on past each refusal that an option would lift, so that one dry run shows them all. */
  private async rehearse({ base, reason }: Basis, intent: (leave: Leave) => CommitIntent): Promise<PushReport> {
    const refusals: Problem[] = [];
    const report = (commit?: Commit): PushReport => ({
      changes: commit?.changes ?? [],
      conflicts: refusals.find(({ conflicts }) => conflicts)?.conflicts ?? commit?.conflicts ?? [],
      findings: commit?.findings ?? { added: [], fixed: [] },
      against: { base, reason },
      refusals,
    });
    for (let leave: Leave = this.request; ; ) {
      try {
        return report((await this.model.dryRun(intent(leave), this.request.author)).commit);
      } catch (error) {
        if (isUnchanged(error)) return report();
        if (!(error instanceof ProblemError)) throw error;
        const { code } = error.problem;
        if (!LEAVES[code] || refusals.some((earlier) => earlier.code === code)) throw error;
        refusals.push(error.problem);
        leave = { ...leave, ...LEAVES[code] };
      }
    }
  }

  /** Its author has seen this file, so it is the next one's base, though it made no revision. */
  private async keepUnchanged(basis: Basis, lines: readonly KeptFile[]): Promise<void> {
    const { model, store, request } = this;
    if (request.source === undefined && basis.line === undefined) return;
    const file = this.kept(basis, model.state.revision);
    const contentOf = ({ line, hash, attachments }: KeptFile): string => JSON.stringify([line, hash, attachments]);
    if (lines.some((kept) => contentOf(kept) === contentOf(file))) return;
    await this.storeFile(request.bytes);
    await store.catalog.record(request.author.user, () => {
      if (!store.catalog.findModelById(model.id)) throw modelDeleted();
      return { kind: "file-kept", id: model.id, file };
    });
  }

  private kept(basis: Basis, revision: number): KeptFile {
    const { hash, file, author, exported = null } = this.arrival;
    const { source } = this;
    const unnamed = basis.line ?? (exported === null ? `user/${author.user}` : `export/${hash}`);
    const line = source === undefined ? unnamed : sourceLine(source);
    return {
      line,
      hash,
      encoding: file.file.encoding,
      source: source ?? null,
      user: author.user,
      exported,
      revision,
      ...this.attachments.toKeep(),
    };
  }

  private async storeFile(bytes: Uint8Array): Promise<void> {
    const { catalog, environment } = this.store;
    await environment.log.putBlob(streamOf(this.model.id), bytes).catch(async (error: unknown) => {
      await catalog.refresh();
      throw catalog.findModelById(this.model.id) ? error : modelDeleted();
    });
  }
}

const isUnchanged = (error: unknown): boolean => error instanceof NoCommit && error.why === "unchanged";
