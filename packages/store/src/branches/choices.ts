import { say } from "#messages/branches";
import { type ModelState, policyOf, resolveKey, type SettingWrites } from "#model";
import {
  ATTACHMENT_PREFIX,
  type BranchConflict,
  type ChangeRef,
  type Conflict,
  type ProblemError,
  problemError,
  type ReviewRequest,
  type Side,
} from "#protocol";
import { sha256 } from "../chain/entry.ts";
import { ownerOf } from "../push/owners.ts";
import { proposalOf, proposedFileOf, writeProposedFile } from "../push/proposal-record.ts";

const isAttachment = ({ type }: Conflict): boolean => type === "Attachment";
const fieldOf = ({ key, path }: Conflict): string => JSON.stringify([key, path]);

function withId<Settled extends Conflict>(conflict: Settled): Settled & { id: string } {
  const { key, path, theirs, yours } = conflict;
  return { ...conflict, id: `file-${sha256(JSON.stringify([key, path, theirs, yours])).slice(0, 16)}` };
}

/** An update that settles a field anew takes the proposed file's older conflict on it off the record. */
export function supersedeFileConflicts(branch: ModelState, settled: readonly Conflict[]): SettingWrites {
  const proposed = proposedFileOf(branch);
  if (!proposed) return {};
  const fields = new Set(settled.map(fieldOf));
  const conflicts = proposed.conflicts.filter((conflict) => !fields.has(fieldOf(conflict)));
  return conflicts.length < proposed.conflicts.length ? writeProposedFile({ ...proposed, conflicts }) : {};
}

/**
 * How each conflict between main and a branch is settled: by a resolution, else by the policy's owners, else by `take`.
 * Owners say whether a file or the model wins, so they speak only for a proposed file.
 */
export class Choices {
  private readonly resolutions: ReadonlyMap<string, Side>;
  /** Those that a proposed file had with the model. The branch has the file's value. */
  private readonly ofFile: readonly BranchConflict[];
  private readonly settledOfFile: readonly BranchConflict[];
  private readonly isProposal: boolean;

  constructor(
    private readonly request: ReviewRequest,
    private readonly main: ModelState,
    private readonly branch: ModelState,
  ) {
    this.resolutions = new Map(request.resolutions?.map(({ conflict, take }) => [conflict, take]));
    const proposal = proposalOf({ state: branch });
    this.isProposal = proposal !== undefined;
    this.ofFile = (proposal?.open ?? []).map(withId).map((conflict) => ({ ...conflict, take: this.settle(conflict) }));
    this.settledOfFile = (proposal?.settled ?? []).map(withId).map((conflict) =>
      // Where the model won, the branch never got the file's value, so only the file's win can be overruled.
      this.resolutions.get(conflict.id) === "main" ? { ...conflict, take: "main" } : conflict,
    );
  }

  readonly settle = (conflict: BranchConflict): Side | undefined =>
    this.resolutions.get(conflict.id) ?? this.byOwner(conflict) ?? this.request.take;

  /** What was asked for, and the file's values that lose their conflicts. */
  get leaveOut(): ChangeRef[] {
    // Both sides may have deleted an entity since the file was proposed.
    const exists = (key: string): boolean =>
      [this.main, this.branch].some(({ graph }) => resolveKey(graph, key) !== undefined);
    const fields = this.losing.filter((conflict) => !isAttachment(conflict) && exists(conflict.key));
    const changes = fields.map(({ key, path }) => (path.length > 0 ? { key, path } : { key }));
    return [...(this.request.leaveOut ?? []), ...changes];
  }

  /** A merge's settings, without the attachments of the file that lose their conflicts. */
  landingOf(settings: SettingWrites): SettingWrites {
    const kept = new Set(this.losing.filter(isAttachment).map(({ key }) => ATTACHMENT_PREFIX + key));
    return Object.fromEntries(Object.entries(settings).filter(([key]) => !kept.has(key)));
  }

  /** The file's conflicts in which the model's value is overwritten. */
  get overwritten(): Conflict[] {
    const winning = [...this.settledOfFile, ...this.ofFile].filter(({ take }) => take === "branch");
    return winning.map(({ id: _id, take: _take, ...conflict }) => conflict);
  }

  /** The merge's own conflicts together with the file's. An own one is the newer, and hides the file's on its field. */
  sort(own: readonly BranchConflict[]): { conflicts: BranchConflict[]; settled: BranchConflict[] } {
    const fields = new Set(own.map(fieldOf));
    const shows = (conflict: Conflict): boolean => !fields.has(fieldOf(conflict));
    const lists = { conflicts: [] as BranchConflict[], settled: this.settledOfFile.filter(shows) };
    for (const conflict of [...this.ofFile.filter(shows), ...own]) {
      lists[this.byOwner(conflict) ? "settled" : "conflicts"].push(conflict);
    }
    return lists;
  }

  /** Why a merge with these conflicts of its own cannot land. */
  refusalOf(own: readonly BranchConflict[]): ProblemError | undefined {
    const open = this.sort(own).conflicts.filter(({ take }) => !take);
    const impossible = this.settledOfFile.find(
      ({ id, take }) => take === "main" && this.resolutions.get(id) === "branch",
    );
    if (impossible) {
      const cause = say("settledForModel", { id: impossible.id });
      return problemError("bad-request", say("setOnBranch", { Cause: cause }));
    }
    if (open.length === 0) return this.outdated(own);
    const First = open[0].message;
    const detail = open.length > 1 ? say("firstOfMany", { First, n: open.length - 1 }) : First;
    return problemError("conflict", detail, { conflicts: open });
  }

  /** A conflict has a new id once a value changes, and `take` must not then settle what someone decided otherwise. */
  outdated(own: readonly BranchConflict[]): ProblemError | undefined {
    const all = [...own, ...this.ofFile, ...this.settledOfFile];
    const { take } = this.request;
    if (!take || all.every((conflict) => this.resolutions.has(conflict.id) || this.byOwner(conflict))) return undefined;
    const ids = new Set(all.map(({ id }) => id));
    const [gone] = [...this.resolutions].find(([id, side]) => side !== take && !ids.has(id)) ?? [];
    const detail = say("conflictGone", { id: JSON.stringify(gone) });
    return gone === undefined ? undefined : problemError("conflict", detail);
  }

  /** The file's conflicts that go to main, though the branch has the file's value. */
  private get losing(): BranchConflict[] {
    const overruled = this.settledOfFile.filter(({ id }) => this.resolutions.has(id));
    return [...this.ofFile, ...overruled].filter(({ take }) => take === "main");
  }

  private byOwner(conflict: Conflict): Side | undefined {
    const keep = this.isProposal && ownerOf(policyOf(this.main), conflict, this.main.graph, this.branch.graph);
    return keep ? (keep === "model" ? "main" : "branch") : undefined;
  }
}
