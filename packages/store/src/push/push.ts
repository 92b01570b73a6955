import { exportedFrom, inSlices, readingNotes } from "#formats";
import { hashOf } from "#log";
import { say as sayBranches } from "#messages/branches";
import { say } from "#messages/exchange";
import { say as sayTitle } from "#messages/titles";
import {
  type Author,
  aimPush,
  type Decision,
  decidePush,
  type ModelState,
  type PushOptions,
  type PushPlan,
  planPush,
  policyOf,
} from "#model";
import {
  type Commit,
  type MatchDecision,
  type PushedCommit,
  type PushRemarks,
  type PushReport,
  problemError,
} from "#protocol";
import { placeOrigin } from "../branches/export-origin.ts";
import { branchEnded, requireBranch } from "../branches/lookup.ts";
import { checkName } from "../catalog/names.ts";
import { sha256 } from "../chain/entry.ts";
import type { CommitIntent } from "../commits/batch.ts";
import { streamOf } from "../commits/model-record.ts";
import { type LiveModel, modelDeleted } from "../models/live-model.ts";
import type { ModelHost } from "../models/model-host.ts";
import { openFile } from "../models/open-file.ts";
import { PushedAttachments } from "./attachments.ts";
import { type Arrival, BaseFinder, type Basis, type KeptFile, linesOf, PUSHED_FILES } from "./base.ts";
import { earlierFiles } from "./encoding.ts";
import { keptFileOf, sourceToMove, storeFile } from "./keeping.ts";
import { ownerOf } from "./owners.ts";
import { findProposal, proposeFile } from "./proposal.ts";
import { proposedFileOf } from "./proposal-record.ts";
import { isUnchanged, type Leave, NoCommit, rehearse } from "./rehearsal.ts";
import type { PushRequest } from "./request.ts";
import { inTurn } from "./turns.ts";
import { unappliedValues } from "./unapplied.ts";

const MAX_ATTEMPTS = 5;

export { sourcesOf } from "./base.ts";

export type { PushRequest };

/** Merges a file into the model as one commit, or proposes it. A report stands for none: a dry run, or nothing differed. */
export function pushFile(store: ModelHost, model: LiveModel, request: PushRequest): Promise<PushedCommit | PushReport> {
  return inTurn(model, async () => {
    const { propose } = request;
    if (propose === undefined) {
      const arrival = await arrivalOf(store, model, request);
      const push = new Push(store, model, request, arrival);
      return untilLanded(arrival, () => push.attempt());
    }
    if (model.branch !== undefined) {
      throw problemError("bad-request", sayBranches("proposeOrBranch"));
    }
    checkName("branch", propose);
    await store.catalog.refresh();
    const entry = findProposal(store, model, propose, request.source);
    const proposal = { ...request, propose, source: request.source ?? entry?.source ?? undefined };
    const arrival = await arrivalOf(store, model, proposal);
    return untilLanded(arrival, () => proposeFile(store, model, entry, proposal, arrival));
  });
}

/** Says which elements of a proposed file are those of the model, and proposes that file again. */
export function decideMatches(
  store: ModelHost,
  main: LiveModel,
  name: string,
  decisions: readonly MatchDecision[],
  author: Author,
): Promise<PushedCommit | PushReport> {
  return inTurn(main, async () => {
    await store.catalog.refresh();
    const entry = requireBranch(store.catalog, main.id, name);
    if (entry.state !== "open") throw branchEnded(entry);
    const proposed = proposedFileOf((await store.branchById(entry.id)).state);
    if (!proposed) {
      throw problemError("bad-request", sayBranches("noMatches", { name: JSON.stringify(name) }));
    }
    const read = (hash: string): Promise<Uint8Array> => store.environment.log.getBlob(streamOf(main.id), hash);
    const request = {
      propose: entry.name,
      message: sayTitle("decideMatches", { n: decisions.length }),
      bytes: await read(proposed.file.hash),
      encoding: proposed.file.encoding,
      attachments: await Promise.all(
        proposed.attachments.map(async ([name, hash]) => ({ name, bytes: await read(hash) })),
      ),
      source: proposed.source ?? undefined,
      prefer: proposed.prefer ?? undefined,
      match: proposed.match,
      decisions,
      author,
    };
    const arrival = await arrivalOf(store, main, request);
    return untilLanded(arrival, () => proposeFile(store, main, entry, request, arrival));
  });
}

async function untilLanded(
  { file }: Arrival,
  attempt: () => Promise<PushedCommit | PushReport>,
): Promise<PushedCommit | PushReport> {
  for (let count = 1; ; count++) {
    try {
      const outcome = await attempt();
      const { encoding, textSample } = readingNotes(file.file);
      return { ...outcome, ...(encoding && { encoding, textSample }) };
    } catch (error) {
      if (!(error instanceof NoCommit) || count === MAX_ATTEMPTS) throw error;
    }
  }
}

async function arrivalOf(
  store: ModelHost,
  model: LiveModel,
  { bytes, encoding, source, author, packageModel }: PushRequest,
): Promise<Arrival> {
  if (packageModel !== undefined) throw problemError("bad-request", say("notPackage"));
  if (source !== undefined) checkName("source", source);
  const file = await openFile(bytes, encoding, encoding === undefined ? await earlierFiles(store, model, source) : []);
  const origin = exportedFrom(file.file);
  const { exported, elsewhere } = placeOrigin(store.catalog, model, origin);
  if ((exported ?? elsewhere) !== undefined && origin?.deleted) {
    const cause = say("exportedWithDeleted");
    throw problemError("incompatible-file", say("editWithout", { Cause: cause }));
  }
  const { branch, forkedAt } = model;
  const fork = branch !== undefined && (exported ?? 0) > forkedAt ? { branch, revision: forkedAt } : undefined;
  return { file, hash: await hashOf(bytes), author, source, exported, fork, elsewhere };
}

class Push {
  private readonly digest: string;
  private readonly attachments: PushedAttachments;
  /** The one whose next base the file becomes. */
  private source?: string;
  /** Of the latest decision. */
  private remarks: Omit<PushRemarks, "branch" | "encoding" | "textSample"> = {};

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

  async attempt(): Promise<PushedCommit | PushReport> {
    const { store, model, request } = this;
    await Promise.all([store.catalog.refresh(), model.catchUp(), model.branch && model.main.catchUp()]);
    const landed = await this.landedBefore();
    if (landed) return landed;
    const lines = linesOf(store, model, model.state);
    this.source = await sourceToMove(store, model, this.arrival, lines);
    const finder = new BaseFinder(store, model, lines, this.arrival);
    const basis = await (request.base === undefined ? finder.find() : finder.given(request.base));
    await this.attachments.readBase(model, basis);
    const outcome = await this.merge(basis, lines);
    const unapplied = lines.length > 0 ? await unappliedValues(model, this.arrival, basis, request, outcome) : [];
    const remarks = Object.entries({ ...this.remarks, unapplied }).filter(([, list]) => list.length > 0);
    return { ...outcome, ...Object.fromEntries(remarks) };
  }

  private async merge(basis: Basis, lines: readonly KeptFile[]): Promise<Commit | PushReport> {
    const { store, model, request } = this;
    let plan = await inSlices(planPush(basis.state, this.arrival.file, undefined, { match: request.match }));
    const prepare: CommitIntent["prepare"] = async (state) => {
      plan = await inSlices(aimPush(state, plan));
    };
    const intent = (leave: Leave): CommitIntent => ({ ...this.intent(() => plan, basis, lines, leave), prepare });
    if (request.dryRun) {
      return rehearse(basis, request, async (leave) => (await model.dryRun(intent(leave), request.author)).commit);
    }
    try {
      // The file is stored before the commit that names it, and a push that is refused must leave none behind.
      const landing = intent(request);
      await model.dryRun(landing, request.author);
      for (const bytes of [request.bytes, ...this.attachments.missingFrom(model.state)])
        await storeFile(store, model, bytes);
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
      const now = linesOf(this.store, this.model, state);
      if (base === undefined && JSON.stringify(now) !== JSON.stringify(lines)) throw new NoCommit("overtaken");
      // Grants may have changed since the decision, so a member whom they narrow gets a new one.
      if (decided && !context.permit && this.stillHolds(decided, state)) return decided;
      const { settings, conflicts, ...remarks } = this.attachments.merge(state, prefer === "file", context);
      this.remarks = { ...remarks, convertedUnits: [...plan().converted] };
      const main = this.model.branch === undefined ? undefined : this.model.main.state;
      const policy = policyOf(main ?? state);
      const options: PushOptions = {
        prefer,
        acceptErrors,
        allowMassDelete,
        note,
        conflicts,
        main,
        ownerOf: policy.owners?.length
          ? (field) => ownerOf(policy, field, state.graph, this.arrival.file.graph)
          : undefined,
      };
      const { result, findings, matches } = decidePush(state, plan(), options, context);
      this.remarks = { ...this.remarks, matches, settled: result.conflicts.filter(({ owner }) => owner) };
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

  /** Its author has seen this file, so it is the next one's base, though it made no revision. */
  private async keepUnchanged(basis: Basis, lines: readonly KeptFile[]): Promise<void> {
    const { model, store, request } = this;
    // The catalog's kept files are main's, whose bases a branch moves only by its merge.
    if (model.branch !== undefined || (request.source === undefined && basis.line === undefined)) return;
    const file = this.kept(basis, model.state.revision);
    const contentOf = ({ line, hash, attachments }: KeptFile): string => JSON.stringify([line, hash, attachments]);
    if (lines.some((kept) => contentOf(kept) === contentOf(file))) return;
    await storeFile(store, model, request.bytes);
    await store.catalog.record(request.author.user, () => {
      if (!store.catalog.findModelById(model.id)) throw modelDeleted();
      return { kind: "file-kept", id: model.id, file };
    });
  }

  private kept(basis: Basis, revision: number): KeptFile {
    return { ...keptFileOf(this.arrival, basis, this.source, revision), ...this.attachments.toKeep() };
  }
}
