import { inSlices } from "#formats";
import { say } from "#messages/branches";
import {
  aimPush,
  type Context,
  decidePush,
  decideReplacement,
  type ModelState,
  type PushDecision,
  type PushOptions,
  type PushPlan,
  planPush,
  policyOf,
  refuseMassDelete,
  updatedTo,
} from "#model";
import {
  type Commit,
  type Conflict,
  type MatchDecision,
  type Policy,
  ProblemError,
  type PushedCommit,
  type PushRemarks,
  type PushReport,
  problemError,
} from "#protocol";
import { createBranch } from "../branches/fork.ts";
import type { BranchEntry } from "../catalog/control-record.ts";
import { nameKey } from "../catalog/names.ts";
import { sha256 } from "../chain/entry.ts";
import { type CommitIntent, contextOf, decideWithin } from "../commits/batch.ts";
import { rightsOf } from "../commits/member-rights.ts";
import { storedCommitOf } from "../commits/model-record.ts";
import { stateAt } from "../history/past.ts";
import type { LiveModel } from "../models/live-model.ts";
import type { ModelHost } from "../models/model-host.ts";
import { PushedAttachments } from "./attachments.ts";
import { type Arrival, BaseFinder, type Basis, type KeptFile, linesOf, PUSHED_FILES } from "./base.ts";
import { keptFileOf, openKeptFile, sourceToMove, storeFile } from "./keeping.ts";
import { ownerOf } from "./owners.ts";
import { type ProposedFile, proposedFileOf, writeProposedFile } from "./proposal-record.ts";
import { isUnchanged, type Leave, NoCommit, rehearse } from "./rehearsal.ts";
import type { PushRequest } from "./request.ts";
import { type RevisedProposal, reviseProposal } from "./revised-proposal.ts";
import { pushOnto, scratchCopy, withoutLocks } from "./trial.ts";
import { unappliedValues } from "./unapplied.ts";

export interface ProposalRequest extends PushRequest {
  readonly propose: string;
  /** Decides matches of the file that the branch holds, which stays its author's and keeps its base. */
  readonly decisions?: readonly MatchDecision[];
}

/** The open proposal that a file updates: the one of that name, or else the one of its source. */
export function findProposal(
  { catalog }: ModelHost,
  model: LiveModel,
  name: string,
  source?: string,
): BranchEntry | undefined {
  const isOfSource = (branch: BranchEntry): boolean =>
    source !== undefined && !!branch.source && nameKey(branch.source) === nameKey(source);
  const named = catalog.branches.find(model.id, name);
  if (named?.state !== "open") {
    return catalog.branches.of(model.id).findLast((branch) => branch.state === "open" && isOfSource(branch));
  }
  if (named.source !== undefined && (source === undefined || isOfSource(named))) return named;
  const held = named.source ? say("theSource", { source: JSON.stringify(named.source) }) : say("noSource");
  const what = named.source === undefined ? say("noProposal") : say("holdsFileOf", { Held: held });
  throw problemError("exists", say("proposalNameTaken", { name: JSON.stringify(named.name), What: what }));
}

/** Holds a file as a branch of `main`: a new one, or that of `entry`. */
export async function proposeFile(
  store: ModelHost,
  main: LiveModel,
  entry: BranchEntry | undefined,
  request: ProposalRequest,
  arrival: Arrival,
): Promise<PushedCommit | PushReport> {
  await main.catchUp();
  const branch = entry && (await store.branchById(entry.id));
  const ancestor = await stateAt(main, entry && branch ? (updatedTo(branch.state) ?? entry.from) : main.state.revision);
  const earlier = branch && proposedFileOf(branch.state);
  const lines = linesOf(store, main, ancestor).filter(({ revision }) => revision <= ancestor.revision);
  const basis = await basisOf(store, main, lines, request, arrival, earlier);
  if (!basis.kept && basis.state.revision > ancestor.revision) {
    const cause = say("proposalBehind", { base: basis.base, revision: ancestor.revision });
    throw problemError("bad-request", say("updateAndPropose", { Cause: cause, name: JSON.stringify(entry?.name) }));
  }
  const source = await sourceToMove(store, main, arrival, lines);
  const file = request.decisions && earlier ? earlier.file : keptFileOf(arrival, basis, source, 0);
  const proposal = new FileProposal(store, main, request, { ancestor, basis, file, earlier });
  await proposal.plan(arrival.file);
  const outcome = await (entry && branch ? proposal.update(entry, branch) : proposal.open());
  // The outcome's revision is the branch's, and says nothing about main's history.
  const told = { changes: outcome.changes, conflicts: outcome.conflicts };
  const unapplied =
    lines.length > 0 && told.changes.length > 0 ? await unappliedValues(main, arrival, basis, request, told) : [];
  const remarks = Object.entries({ ...proposal.remarks, unapplied }).filter(
    ([, list]) => Array.isArray(list) && list.length > 0,
  );
  return { ...outcome, ...Object.fromEntries(remarks), branch: entry?.name ?? request.propose };
}

/** Where nothing else tells the base, it is that of the file proposed before. */
async function basisOf(
  store: ModelHost,
  main: LiveModel,
  lines: readonly KeptFile[],
  request: ProposalRequest,
  arrival: Arrival,
  earlier: ProposedFile | undefined,
): Promise<Basis> {
  const finder = new BaseFinder(store, main, lines, arrival);
  const asBefore = async ({ base }: ProposedFile): Promise<Basis> => {
    const reason = say("baseOfProposed");
    if (typeof base === "number") return { base: String(base), reason, state: await stateAt(main, base) };
    return { base: `file:${base.hash}`, reason, state: await openKeptFile(store, main, base), kept: base };
  };
  if (request.decisions && earlier) return asBefore(earlier);
  if (request.base !== undefined) return finder.given(request.base);
  return finder.find().catch((error: unknown) => {
    const isUnknown = error instanceof ProblemError && error.problem.code === "base-needed";
    if (isUnknown && earlier?.file.exported === null && (arrival.exported ?? arrival.elsewhere) === undefined)
      return asBefore(earlier);
    throw error;
  });
}

function checkDecisions(decisions: readonly MatchDecision[], { baseState, fileState, matches }: PushPlan): void {
  const matched = new Map(matches.filter(({ doubt }) => doubt === undefined).map(({ from, to }) => [from, to]));
  for (const [at, { from, to, same }] of decisions.entries()) {
    const refusal = (cause: string): ProblemError => problemError("bad-request", `matches[${at}]: ${cause}`);
    if (baseState.graph.withGlobalId(from).length === 0) throw refusal(say("notInBase", { from }));
    if (fileState.graph.withGlobalId(to).length === 0) throw refusal(say("notInProposal", { to }));
    if (same && matched.get(from) !== to) {
      throw refusal(say("cannotMatch", { from, to }));
    }
  }
}

interface ProposalVersions {
  /** Main, as the branch has it. */
  readonly ancestor: ModelState;
  readonly basis: Basis;
  readonly file: KeptFile;
  readonly earlier?: ProposedFile;
}

type Inputs = Omit<ProposedFile, "conflicts" | "overlaps" | "matches">;

class FileProposal {
  /** Of the latest decision. */
  remarks: PushRemarks = {};
  private readonly attachments: PushedAttachments;
  private readonly policy: Policy;
  private planned?: PushPlan;

  constructor(
    private readonly store: ModelHost,
    private readonly main: LiveModel,
    private readonly request: ProposalRequest,
    private readonly versions: ProposalVersions,
  ) {
    this.attachments = new PushedAttachments(request);
    this.policy = policyOf(main.state);
  }

  async plan(file: ModelState): Promise<void> {
    const { basis } = this.versions;
    await this.attachments.readBase(this.main, basis);
    this.planned = await inSlices(planPush(basis.state, file, undefined, this.inputs));
    checkDecisions(this.request.decisions ?? [], this.planned);
  }

  /** It is tried on main's state first, so that a refused file leaves no branch behind. */
  async open(): Promise<Commit | PushReport> {
    const { store, main, request } = this;
    const { ancestor, basis } = this.versions;
    if (request.dryRun) return rehearse(basis, request, (leave) => this.tryOnAncestor(leave));
    await this.tryOnAncestor(request);
    await this.storeFiles();
    const wanted = { name: request.propose, from: ancestor.revision, source: request.source ?? null };
    const { id } = await createBranch(store, main.id, { ...wanted, description: request.message }, request.author.user);
    return (await (await store.branchById(id)).propose(this.firstFile(request), request.author)).commit;
  }

  async update(entry: BranchEntry, branch: LiveModel): Promise<Commit | PushReport> {
    const { request } = this;
    const { earlier, basis } = this.versions;
    const intent = earlier ? await this.laterFile(entry, branch, earlier) : (leave: Leave) => this.firstFile(leave);
    const dryRun = async (leave: Leave): Promise<Commit> => (await branch.dryRun(intent(leave), request.author)).commit;
    if (request.dryRun) return rehearse(basis, request, dryRun);
    try {
      if (!this.isRepeat) {
        await dryRun(request);
        await this.storeFiles();
      }
      return (await branch.propose(intent(request), request.author)).commit;
    } catch (error) {
      if (isUnchanged(error)) return { changes: [] };
      throw error;
    }
  }

  private get inputs(): Inputs {
    const { source = null, prefer = null, match = true, decisions = [] } = this.request;
    const { basis, file, earlier } = this.versions;
    const pairOf = ({ from, to }: MatchDecision): string => JSON.stringify([from, to]);
    const decided = new Map([...(earlier?.decisions ?? []), ...decisions].map((each) => [pairOf(each), each]));
    return {
      version: 1,
      file: { ...file, ...this.attachments.toKeep(), revision: 0 },
      source,
      base: basis.kept ?? basis.state.revision,
      attachments: this.attachments.hashes,
      match,
      decisions: [...decided.values()],
      owners: this.policy.owners ?? [],
      prefer,
    };
  }

  /** The same file on the same terms makes no commit, which would void the approvals. */
  private get isRepeat(): boolean {
    const { earlier } = this.versions;
    const print = ({ file, base, attachments, match, decisions, owners, prefer }: Inputs): string =>
      JSON.stringify([file.hash, file.encoding, base, attachments, match, decisions, owners, prefer]);
    return earlier !== undefined && print(earlier) === print(this.inputs);
  }

  private get pushPlan(): PushPlan {
    if (!this.planned) throw new Error("A proposal was decided before it was planned");
    return this.planned;
  }

  /** A conflict that no owner settles is taken for the file, and the review asks about it. */
  private options({ allowMassDelete }: Leave): PushOptions {
    const { ancestor, basis, file } = this.versions;
    const { source = null, prefer = "file", decisions } = this.request;
    const graphs = [ancestor.graph, this.pushPlan.fileState.graph];
    return {
      prefer,
      allowMassDelete,
      acceptErrors: true,
      main: this.main.state,
      ownerOf: (field) => ownerOf(this.policy, field, ...graphs),
      note: {
        push: { source, file: file.hash, base: basis.base },
        proposal: true,
        ...(decisions && { decidesMatches: true }),
      },
    };
  }

  private intent(steps: Pick<CommitIntent, "prepare" | "decide">): CommitIntent {
    const { id, message, source, base, decisions } = this.request;
    const parts = ["proposal", this.versions.file.hash, source, base, decisions, ...this.attachments.hashes];
    return { id, message, digest: sha256(JSON.stringify(parts)), ...steps };
  }

  private firstFile(leave: Leave): CommitIntent {
    return this.intent({
      prepare: async (state) => {
        this.planned = await inSlices(aimPush(state, this.pushPlan));
      },
      decide: (state, context) => {
        const decision = decidePush(state, this.pushPlan, this.options(leave), context);
        return this.recorded(decision, decision.result.conflicts, context);
      },
    });
  }

  private async laterFile(
    { from }: BranchEntry,
    branch: LiveModel,
    earlier: ProposedFile,
  ): Promise<(leave: Leave) => CommitIntent> {
    const { store, main, policy } = this;
    const { ancestor } = this.versions;
    if (this.isRepeat) {
      this.remarks = { matches: earlier.matches, settled: earlier.conflicts.filter(({ owner }) => owner) };
      const decide = (): never => {
        throw new NoCommit("unchanged");
      };
      return () => this.intent({ decide });
    }
    const outcome = await inSlices(scratchCopy(ancestor));
    const aimed = await inSlices(aimPush(ancestor, this.pushPlan));
    const { result: alone, matches } = await inSlices(pushOnto(outcome, aimed, this.options({})));
    const { conflicts, settings } = alone;
    let revised: (RevisedProposal & { revision: number }) | undefined;
    const prepare: CommitIntent["prepare"] = async ({ revision }) => {
      if (revised?.revision === revision) return;
      if ((updatedTo(branch.state) ?? from) !== ancestor.revision || proposedFileOf(branch.state) !== earlier) {
        throw new NoCommit("overtaken");
      }
      revised = {
        ...(await reviseProposal({ store, main, branch, from, ancestor }, earlier, outcome, policy)),
        revision,
      };
    };
    return (leave) =>
      this.intent({
        prepare,
        decide: (state, context) => {
          if (revised?.revision !== state.revision) throw new NoCommit("overtaken");
          // Deciding matches only changes how the accepted file is read.
          if (!leave.allowMassDelete && !this.request.decisions) refuseMassDelete(aimed.aim.sides);
          const terms = { ...revised, ...this.options(leave), conflicts: [...conflicts, ...revised.overlaps] };
          const { result, findings } = decideReplacement(state, terms, context);
          const written = { ...revised.settings, ...settings, ...result.settings };
          return this.recorded(
            { result: { ...result, settings: written }, findings, matches },
            conflicts,
            context,
            revised.overlaps,
          );
        },
      });
  }

  /** Adds the attachments, and what the review and the next file need to know. */
  private recorded(
    decision: PushDecision,
    found: readonly Conflict[],
    context: Context,
    overlaps: Conflict[] = [],
  ): PushDecision {
    const { prefer, acceptErrors, packageErrors = [] } = this.request;
    const { acceptedErrors: errors = [], ...result } = decision.result;
    const { matches } = decision;
    const {
      settings,
      conflicts: ofFiles,
      ...attached
    } = this.attachments.merge(this.versions.ancestor, prefer !== "server", context);
    const newKeys = new Map(matches.filter(({ doubt }) => doubt === undefined).map(({ from, to }) => [from, to]));
    const conflicts = [...found, ...ofFiles].map((conflict) => {
      const key = newKeys.get(conflict.key);
      return key === undefined ? conflict : { ...conflict, key, globalId: key };
    });
    const settled = conflicts.filter(({ owner }) => owner);
    this.remarks = { ...attached, convertedUnits: [...this.pushPlan.converted], matches, settled };
    const { inputs } = this;
    const file = { ...inputs.file, revision: result.revision };
    const record = writeProposedFile({ ...inputs, file, conflicts, overlaps, matches });
    // The branch holds a file's errors so that they can be reviewed and mended. It is the merge that has to accept them.
    const acceptedErrors = [...packageErrors, ...(acceptErrors ? errors : [])];
    return {
      ...decision,
      result: {
        ...result,
        conflicts: [...conflicts, ...overlaps],
        ...(acceptedErrors.length > 0 && { acceptedErrors }),
        settings: { ...result.settings, ...settings, ...PUSHED_FILES.write(file.line, file), ...record },
      },
    };
  }

  private async tryOnAncestor(leave: Leave): Promise<Commit> {
    const { catalog, environment } = this.store;
    const { author, propose, id = "", message = "" } = this.request;
    const intent = this.firstFile(leave);
    await intent.prepare?.(this.versions.ancestor);
    const trial = withoutLocks(this.versions.ancestor.fork());
    const rights = rightsOf(catalog, this.main.id, author, propose);
    const context = contextOf(trial, author, environment.clock(), environment, rights);
    const { result, findings } = decideWithin(rights, intent, trial, context);
    const record = { kind: "commit", id, message, opsHash: intent.digest, result } as const;
    return storedCommitOf({ record, hash: "", aside: findings }).commit;
  }

  /** All of the attachments, since deciding a match proposes the file again. */
  private async storeFiles(): Promise<void> {
    const { bytes, attachments = [], decisions } = this.request;
    if (decisions) return;
    for (const each of [bytes, ...attachments.map((file) => file.bytes)]) await storeFile(this.store, this.main, each);
  }
}
