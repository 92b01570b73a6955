import { type IssueAct, isSameValue, type StoredIssue } from "#issues";
import type { TouchedKeys } from "../calls/ties.ts";
import { unseal } from "../chain/entry.ts";
import { PROJECT_KINDS, type ProjectRecord, projectIdOf, streamOfProject } from "../projects/project-record.ts";
import type { ProjectState } from "../projects/projects.ts";
import type { ServiceStore } from "../store.ts";
import { rekeyingActs, tieActs } from "./tie-acts.ts";
import { clashCauses, recordedClashesOf } from "./tied-clashes.ts";
import { TiedModels, unlessUnreadable } from "./tied-models.ts";

/** In `by` of the records that no person makes. */
const SERVER = "ifcsync";
const ISSUES_PER_ENTRY = 500;

const tiedPartOf = ({ elements, findings, clashes, ties }: StoredIssue): object => ({
  elements,
  findings,
  clashes,
  ties,
});

/**
 * Keeps a project's issues in step with its models and clashes. Records and commits only tell it which issues to look
 * at. It then compares what stands now with what the issue last recorded, so any number of nodes may do the same, and
 * each change is recorded once. Its calls must not overlap, and after one has thrown it is of no use.
 */
export class TieFollower {
  /** Of the last entry of the project's stream that was taken in. */
  private position?: number;
  /** By id, for the models that have issues: the last revision that was taken in. */
  private readonly revisions = new Map<string, number>();

  constructor(
    private readonly store: ServiceStore,
    private readonly project: string,
  ) {}

  /** `committed` are the ids of the models that may have new commits. */
  async catchUp(committed: ReadonlySet<string>): Promise<void> {
    const { catalog, projects, environment } = this.store;
    const last = await environment.log.last(this.stream);
    const state = await projects.read(this.project);
    const { issues } = state;
    if (issues.size === 0) {
      this.position = last;
      this.revisions.clear();
      return;
    }
    const due = new Set(await this.touchedByRecords(state, last));
    const models = new Set(catalog.modelsOf(this.project).map(({ id }) => id));
    for (const model of this.revisions.keys()) if (!models.has(model)) this.revisions.delete(model);
    for (const model of models) {
      const [first] = issues.where({ model });
      if (!first) this.revisions.delete(model);
      else if (committed.has(model) || !this.revisions.has(model)) {
        for (const issue of (await this.touchedByCommits(state, model).catch(unlessUnreadable)) ?? []) due.add(issue);
      }
    }
    const all = [...due];
    for (let start = 0; start < all.length; start += ISSUES_PER_ENTRY) {
      await this.update(state, models, all.slice(start, start + ISSUES_PER_ENTRY));
    }
  }

  /** Records how far `catchUp` has come. */
  async saveProgress(): Promise<void> {
    if (this.revisions.size === 0) return;
    const revisions = Object.fromEntries(this.revisions);
    await this.store.projects.record(this.project, SERVER, ({ followed }) =>
      isSameValue(followed.revisions, revisions) ? undefined : { kind: "issues-followed", revisions },
    );
  }

  private get stream(): string {
    return streamOfProject(projectIdOf(this.project));
  }

  private async touchedByRecords({ issues, clashes }: ProjectState, last: number): Promise<Iterable<StoredIssue>> {
    const { position } = this;
    this.position = last;
    if (position === undefined) return issues.list().filter((issue) => hasChanged(issue, clashesStand(clashes, issue)));
    const touched = new Set<StoredIssue>();
    if (last <= position) return touched;
    for await (const entry of this.store.environment.log.read(this.stream, position + 1, last)) {
      for (const { record } of unseal<ProjectRecord>(entry, PROJECT_KINDS)) {
        if (record.kind === "clashes-changed") {
          for (const { id } of [...record.found, ...record.ended])
            for (const issue of issues.where({ clash: id })) touched.add(issue);
        } else if (record.kind === "issue-raised" || record.kind === "issue-changed") {
          const { elements, findings, clashes, ties } = record.kind === "issue-raised" ? record.topic : record.set;
          const issue = (elements ?? findings ?? clashes ?? ties) && issues.find(record.issue.id);
          if (issue) touched.add(issue);
        }
      }
    }
    return touched;
  }

  private async touchedByCommits({ issues, followed }: ProjectState, model: string): Promise<Iterable<StoredIssue>> {
    let after = this.revisions.get(model);
    if (after === undefined) {
      const newest = await this.store.revisionOf(model);
      this.revisions.set(model, newest);
      if (followed.revisions[model] === newest) return [];
      return [...issues.where({ model })].filter(({ revisions }) => revisions[model] !== newest);
    }
    const touched = new Set<StoredIssue>();
    for (let newest = Number.POSITIVE_INFINITY; after < newest; ) {
      const read: TouchedKeys = await this.store.models.handle(model).call("touchedKeys", after);
      const filters = [
        ...read.keys.map((key) => ({ model, key })),
        ...(read.incomplete ? [{ findingsIn: model }] : []),
      ];
      for (const filter of filters) for (const issue of issues.where(filter)) touched.add(issue);
      [after, newest] = [read.revision, read.newest];
    }
    this.revisions.set(model, after);
    return touched;
  }

  private async update({ clashes }: ProjectState, models: ReadonlySet<string>, due: StoredIssue[]): Promise<void> {
    // Copies, since the projection changes its issues in place.
    const seen = due.map((issue) => ({ ...issue }));
    const tied = await TiedModels.ask(this.store.models, models, seen);
    const isTurned = (issue: StoredIssue): boolean =>
      hasChanged(issue, [...issue.findings.map((finding) => tied.stands(finding)), ...clashesStand(clashes, issue)]);
    const causes = await tied.causesFor(seen.filter(isTurned));
    const inUse = new Set([...models].filter((id) => !this.store.catalog.findModelById(id)?.archived));

    const actsFor = (issue: StoredIssue): IssueAct[] => {
      const rekeying = rekeyingActs(issue, (element) => tied.newKeyOf(element));
      const ofFindings = causes.get(issue.id);
      if (!ofFindings || !isTurned(issue)) return rekeying;
      const ended = !issue.ties?.ended;
      const all = [...ofFindings, ...clashCauses(clashes, issue, inUse)].sort((a, b) => a.time.localeCompare(b.time));
      const cause = all.at(ended ? -1 : 0);
      return [...rekeying, ...tieActs(issue, { ended, revisions: tied.revisionsFor(issue), cause })];
    };
    if (!seen.some((issue) => actsFor(issue).length > 0)) return;
    await this.store.projects.record(this.project, SERVER, ({ issues }) =>
      seen.flatMap((before) => {
        // Otherwise someone came first, and their record brings the issue up again.
        const issue = issues.find(before.id);
        return issue && isSameValue(tiedPartOf(issue), tiedPartOf(before)) ? actsFor(issue) : [];
      }),
    );
  }
}

const clashesStand = (clashes: ProjectState["clashes"], issue: StoredIssue): (boolean | undefined)[] =>
  recordedClashesOf(clashes, issue).map((clash) => clash?.standing);

/** Whether all have ended, or one has returned, since the issue last recorded it. What is unknown changes nothing. */
function hasChanged({ ties }: StoredIssue, standing: readonly (boolean | undefined)[]): boolean {
  return ties?.ended ? standing.includes(true) : standing.length > 0 && standing.every((each) => each === false);
}
