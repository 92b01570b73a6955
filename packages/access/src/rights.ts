import { say } from "#messages/rights";
import {
  type Attempt,
  attachmentWrites,
  type CommitResult,
  isA,
  type KeyedGraph,
  LOCKS,
  labelOf,
  type ModelState,
  policyOf,
  resolveKey,
  storedAttachments,
} from "#model";
import {
  ATTACHMENT_PREFIX,
  type EntityRights,
  type Field,
  type Grant,
  MAX_WRITERS_NAMED,
  type ProblemError,
  problemError,
  type Writable,
} from "#protocol";
import { fieldText } from "./field-names.ts";
import { Matcher, reachesField, scopeOf } from "./grant.ts";
import { type Need, needsOf } from "./needs.ts";

export interface TeamMember {
  readonly user: string;
  readonly isManager: boolean;
  /** Those on the model in question. Undefined if nothing narrows what they write. */
  readonly grants: readonly Grant[] | undefined;
  /** Those that hold without review too. Absent on a branch, where nothing needs one. */
  readonly direct?: readonly Grant[];
}

/** Any editor's commit may write these settings, since they only record what it did. */
const RECORDS = ["lock/", "content/pushes/", "content/branch/"];
/** These are for whoever may write the whole model. All that is named nowhere here is for managers. */
const MODEL_WIDE = ["names/", "content/units/", ATTACHMENT_PREFIX];
const NAMED_IN_REFUSAL = 5;

const isOpen = ({ grants }: TeamMember): boolean =>
  !grants || grants.some(({ where, fields }) => where === undefined && !fields);

const directly = (member: TeamMember): TeamMember => ({ ...member, grants: member.direct ?? member.grants });
const isLock = ({ path }: Field): boolean => path[0] === "lock";

/** What one member may write in one model. Each check throws `forbidden`. */
export class Rights {
  /** Whether a commit's changes have to be looked at. */
  readonly isNarrow: boolean;

  /** `team` gives the project's members, and is asked only to say who else may. */
  constructor(
    private readonly member: TeamMember,
    private readonly team: () => readonly TeamMember[],
  ) {
    this.isNarrow = !isOpen(member);
  }

  /** Before anything is decided. */
  checkWriter(): void {
    if (this.member.grants?.length === 0) throw this.refusal(say("changeModel"), ({ grants }) => grants?.length !== 0);
  }

  /** Equal for rights that allow the same. */
  get signature(): string {
    return JSON.stringify([this.member.user, this.member.isManager, this.member.grants]);
  }

  /** Whether the model's policy, as `state` has it, sends some of this member's changes through review. */
  needsReview(state: ModelState): boolean {
    return this.member.direct !== undefined && !!policyOf(state).approvals && !isOpen(directly(this.member));
  }

  /** What is left of the rights where `needsReview`. */
  withoutReview(): Rights {
    return new Rights(directly(this.member), () => this.team().map(directly));
  }

  /** For where `needsReview`. A lock changes nothing that a reviewer could judge, so it needs none. */
  checkUnreviewed(attempt: Attempt): void {
    const matchers = [new Matcher(attempt.before), new Matcher(attempt.after)];
    const subjects = attempt.subjects.map((each) => ({
      ...each,
      fields: each.fields.filter((field) => !isLock(field)),
    }));
    const member = directly(this.member);
    const unmet = needsOf({ ...attempt, subjects }).find((need) => !meets(member, need, matchers));
    if (unmet) throw reviewNeeded(actOf({ ...attempt, subjects }, unmet));
  }

  /** For where `needsReview`: the attached files that `checkUnreviewed` does not see, as no element has them. */
  checkUnreviewedFiles(state: ModelState, result: CommitResult): void {
    const [written] = attachmentWrites(result.settings);
    if (written && !this.member.direct?.length)
      throw reviewNeeded(say("changeAttachment", { name: JSON.stringify(written[0]) }));
    const act = this.modelWideActOnFiles(state, result);
    if (act) throw reviewNeeded(act);
  }

  checkChanges(attempt: Attempt): void {
    const { before, after } = attempt;
    const matchers = [new Matcher(before), new Matcher(after)];
    for (const need of needsOf(attempt)) {
      if (meets(this.member, need, matchers)) continue;
      const { id, modelWide } = need;
      const Act = actOf(attempt, need);
      const leaves = before.has(id) && after.has(id) && meets(this.member, need, matchers.slice(0, 1));
      const refused = modelWide ? say("ofNoElement", { Act }) : leaves ? say("outOfGrant", { Act }) : Act;
      throw this.refusal(refused, (other) => meets(other, need, matchers));
    }
  }

  /** What a commit does beside its instances. `state` is that before it. */
  checkResult(state: ModelState, result: CommitResult): void {
    if (this.member.isManager) return;
    const forManagers = (act: string): ProblemError => this.refusal(act, ({ isManager }) => isManager);
    if (result.acceptedErrors?.length) throw forManagers(say("acceptErrors"));
    const { settings } = result;
    if (!settings) return;
    for (const [key] of LOCKS.writtenBy(settings)) {
      const held = LOCKS.get(state.settings, key);
      const holds = held && held.holder !== this.member.user && (held.expires === null || held.expires > result.time);
      if (holds) throw forManagers(say("liftLock", { holder: held.holder, key }));
    }
    for (const key of Object.keys(settings)) {
      if (RECORDS.some((prefix) => key.startsWith(prefix))) continue;
      if (!MODEL_WIDE.some((prefix) => key.startsWith(prefix))) throw forManagers(say("changeRules"));
      if (!this.isNarrow || key.startsWith(ATTACHMENT_PREFIX)) continue;
      throw this.refusal(key.startsWith("names/") ? say("nameRevision") : say("changeUnits"), isOpen);
    }
    const act = this.isNarrow && this.modelWideActOnFiles(state, result);
    if (act) throw this.refusal(act, isOpen);
  }

  /** For each key. One that names no element cannot be written by a narrow grant. */
  onEntities(graph: KeyedGraph, keys: readonly string[]): EntityRights[] {
    const matcher = new Matcher(graph);
    const team = this.isNarrow ? this.others() : [];
    return keys.map((key) => {
      const id = resolveKey(graph, key);
      const write = id === undefined ? "none" : writable(this.member, matcher, id);
      const others: EntityRights["others"] = [];
      for (const other of write === "all" || id === undefined ? [] : team) {
        const theirs = writable(other, matcher, id as number);
        if (theirs !== "none" && others.push({ user: other.user, write: theirs }) === MAX_WRITERS_NAMED) break;
      }
      return { key, write, delete: write === "all", others };
    });
  }

  /** The ties of a file are fields of elements. The file itself is its author's, and comes with a tie. */
  private modelWideActOnFiles(state: ModelState, { settings, writes }: CommitResult): string | undefined {
    for (const [name, now] of attachmentWrites(settings)) {
      const old = storedAttachments(state).get(name);
      if (old ? old.hash === now?.hash || old.user === this.member.user : writes.length > 0) continue;
      const file = JSON.stringify(name);
      return old
        ? say("replaceOthersFile", { file, user: old.user, replaces: Boolean(now) })
        : say("attachToNothing", { file });
    }
    return undefined;
  }

  private others(): TeamMember[] {
    const writers = this.team().filter(({ user, grants }) => user !== this.member.user && grants?.length !== 0);
    return writers.sort((a, b) => Number(a.isManager) - Number(b.isManager));
  }

  private refusal(act: string, may: (other: TeamMember) => boolean): ProblemError {
    const names: string[] = [];
    for (const other of this.others()) if (may(other) && names.push(other.user) === NAMED_IN_REFUSAL) break;
    const who = names.length > 0 ? say("askSomeone", { names: names.join(", ") }) : say("onlyManager");
    return problemError("forbidden", say("mayNot", { Act: act, Who: who }));
  }
}

function actOf({ before, after, subjects }: Attempt, { id, field }: Need): string {
  const label = labelOf(before.has(id) ? before : after, id);
  if (field) return say("changeField", { field: fieldText(field), label });
  if (subjects.some((each) => each.id === id && each.fields.some(isLock))) return say("lock", { label });
  return say("changeEntity", { act: !before.has(id) ? "add" : after.has(id) ? "change" : "delete", label });
}

function reviewNeeded(act: string): ProblemError {
  const way = say("useBranch");
  return problemError("forbidden", say("reviewNeeded", { Act: act, Way: way }));
}

/** One grant must do, and its query must hold in each of the graphs that has the entity. */
function meets(member: TeamMember, { id, field, modelWide }: Need, matchers: readonly Matcher[]): boolean {
  if (modelWide || !member.grants) return isOpen(member);
  return member.grants.some((grant) => {
    const scope = scopeOf(grant);
    return reachesField(scope, field) && matchers.every((each) => !each.graph.has(id) || each.holds(scope, id));
  });
}

function writable(member: TeamMember, matcher: Matcher, id: number): Writable {
  if (isOpen(member)) return "all";
  if (!isA(matcher.graph, id, "IfcObjectDefinition")) return "none";
  const holding = (member.grants ?? []).filter((grant) => matcher.holds(scopeOf(grant), id));
  if (holding.some(({ fields }) => !fields)) return "all";
  const fields = [...new Set(holding.flatMap(({ fields }) => fields ?? []))];
  return fields.length > 0 ? fields : "none";
}
