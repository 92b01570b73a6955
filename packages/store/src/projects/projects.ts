import { Issues } from "#issues";
import { NoStreamError } from "#log";
import { say } from "#messages/storage";
import { problemError } from "#protocol";
import { Journal } from "../activity/journal.ts";
import type { Catalog } from "../catalog/catalog.ts";
import type { ProjectEntry } from "../catalog/control-record.ts";
import { checkName } from "../catalog/names.ts";
import { isDamage, withWayBack } from "../chain/damage.ts";
import { ProjectedStream } from "../chain/projected-stream.ts";
import type { Environment } from "../environment.ts";
import { Offsets } from "../geometry/offsets.ts";
import { FollowedRevisions } from "../ties/followed-revisions.ts";
import { Clashes } from "./clashes.ts";
import { Milestones } from "./milestones.ts";
import { PROJECT_KINDS, type ProjectAct, type ProjectRecord, projectIdOf, streamOfProject } from "./project-record.ts";
import { Rules } from "./rules.ts";
import { Schedules } from "./schedules.ts";

/** What a project's stream adds up to. */
export type ProjectState = ReturnType<typeof emptyState>;

const emptyState = (): {
  readonly clashes: Clashes;
  readonly followed: FollowedRevisions;
  readonly issues: Issues;
  readonly milestones: Milestones;
  readonly offsets: Offsets;
  readonly rules: Rules;
  readonly schedules: Schedules;
} => ({
  clashes: new Clashes(),
  followed: new FollowedRevisions(),
  issues: new Issues(),
  milestones: new Milestones(),
  offsets: new Offsets(),
  rules: new Rules(),
  schedules: new Schedules(),
});

interface Opened {
  readonly state: ProjectState;
  readonly stream: ProjectedStream<ProjectRecord>;
}

/** The projects' own streams. Each is read when it is first asked for, so a start costs nothing for it. */
export class Projects {
  readonly journal: Journal;
  private readonly opened = new Map<string, Opened>();

  constructor(
    private readonly environment: Environment,
    private readonly catalog: Catalog,
  ) {
    this.journal = new Journal(environment, catalog);
  }

  /** With all that any node acknowledged before the catalog was last refreshed. */
  async read(name: string): Promise<ProjectState> {
    const entry = this.catalog.projects.find(name);
    return entry ? (await this.open(entry)).state : emptyState();
  }

  /** Stores what `decide` returns, if anything, as one entry. It runs on the newest state, and again after a lost race. */
  async record(
    name: string,
    by: string,
    decide: (state: ProjectState, time: string) => ProjectAct | readonly ProjectAct[] | undefined,
  ): Promise<ProjectState> {
    const entry = await this.ensure(name, by);
    const { state, stream } = await this.open(entry);
    await stream.append(() => {
      const time = this.environment.clock().toISOString();
      return [decide(state, time) ?? []].flat().map((act) => ({ ...act, project: entry.name, time, by }));
    });
    return state;
  }

  /** The stream is made first, so that one which is listed and missing is known to be lost. */
  async ensure(name: string, by: string): Promise<ProjectEntry> {
    const { catalog } = this;
    const known = catalog.projects.find(name);
    if (known) return known;
    checkName("project", name);
    const id = projectIdOf(name);
    await this.environment.log.create(streamOfProject(id));
    await catalog.record(by, (created) =>
      catalog.projects.find(name) ? undefined : { kind: "project-created", project: { id, name, created } },
    );
    return this.ensure(name, by);
  }

  doubt(): void {
    for (const { stream } of this.opened.values()) stream.doubt();
  }

  async close(): Promise<void> {
    await Promise.all([...this.opened.values()].map(({ stream }) => stream.close()));
  }

  private async open({ id, name }: ProjectEntry): Promise<Opened> {
    let opened = this.opened.get(id);
    if (!opened) {
      const state = emptyState();
      const stream = new ProjectedStream<ProjectRecord>(this.environment, streamOfProject(id), PROJECT_KINDS, state);
      opened = { state, stream };
      this.opened.set(id, opened);
    }
    await opened.stream.refresh().catch((cause: unknown) => {
      const error = cause instanceof NoStreamError ? problemError("damaged", say("itsLogMissing")) : cause;
      throw isDamage(error) ? withWayBack(error, projectDamaged(name)) : error;
    });
    return opened;
  }
}

export const projectDamaged = (name: string): string => say("projectDamaged", { name: JSON.stringify(name) });
