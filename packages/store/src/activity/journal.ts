import { isIssueAct } from "#issues";
import { say } from "#messages/activity";
import type { ActivityItem } from "#protocol";
import { type BranchStep, isBranchStep, ListedBranches } from "../catalog/branch-records.ts";
import type { Catalog } from "../catalog/catalog.ts";
import type { ControlRecord, ModelEntry } from "../catalog/control-record.ts";
import { nameKey } from "../catalog/names.ts";
import { isSameProject } from "../catalog/same-project.ts";
import { LOG_START, type LogPlace, LogReader } from "../chain/log-reading.ts";
import type { Environment } from "../environment.ts";
import { isClashAct } from "../projects/clash-record.ts";
import { tellClashAct } from "./clash-telling.ts";
import { IssueTelling } from "./issue-telling.ts";
import { type Told, tellBranchStep, tellMembership, tellProjectAct } from "./telling.ts";

/** `position` is that of its entry in the stream. */
export interface JournalItem {
  readonly position: number;
  readonly item: ActivityItem;
  /** The id of the branch that it is about. */
  readonly branch?: string;
}

/** How a model came to be in its project. */
export interface Arrival {
  readonly position: number;
  readonly time: string;
  readonly imported: boolean;
}

interface Read {
  place: LogPlace;
  readonly journalItems: JournalItem[];
  readonly issues: IssueTelling;
}

/** What has happened in each project, but for commits. A stream is read when it is first asked for, and then goes on. */
export class Journal {
  private readonly reader: LogReader;
  private place = LOG_START;
  private readonly models = new Map<string, ModelEntry>();
  private readonly arrivals = new Map<string, Arrival & { readonly project: string }>();
  private readonly fromControl = new Map<string, JournalItem[]>();
  private readonly branches = new ListedBranches();
  private readonly branchSteps = new Map<string, JournalItem[]>();
  private readonly fromProjects = new Map<string, Read>();
  private turn: Promise<unknown> = Promise.resolve();

  constructor(
    { log }: Environment,
    private readonly catalog: Catalog,
  ) {
    this.reader = new LogReader(log);
  }

  /** Its models' comings and goings, their branches, its members and its organizations. Oldest first. */
  async ofControl(project: string): Promise<readonly JournalItem[]> {
    await this.readControl();
    return this.fromControl.get(nameKey(project)) ?? [];
  }

  /** The steps of one model's branches, in whatever project. Oldest first. */
  async ofBranches(model: string): Promise<readonly JournalItem[]> {
    await this.readControl();
    return this.branchSteps.get(model) ?? [];
  }

  /** What the project's own stream holds. Oldest first. */
  async ofProject(project: string): Promise<readonly JournalItem[]> {
    const entry = this.catalog.projects.find(project);
    if (!entry) return [];
    const read = this.fromProjects.get(entry.id) ?? {
      place: LOG_START,
      journalItems: [],
      issues: new IssueTelling((id) => this.catalog.findModelById(id)?.name),
    };
    this.fromProjects.set(entry.id, read);
    await this.inTurn(async () => {
      for await (const { records, place } of this.reader.project(entry.id, read.place)) {
        for (const record of records) {
          const all = isClashAct(record)
            ? tellClashAct(record)
            : [isIssueAct(record) ? read.issues.tell(record) : tellProjectAct(record, read.journalItems)];
          for (const told of all) add(read.journalItems, "project", place.position, record, told);
        }
        read.place = place;
      }
    });
    return read.journalItems;
  }

  /** By id, of the models that are in the project now. */
  async arrivalsIn(project: string): Promise<Map<string, Arrival>> {
    await this.readControl();
    return new Map([...this.arrivals].filter(([, arrival]) => arrival.project === nameKey(project)));
  }

  private readControl(): Promise<void> {
    return this.inTurn(async () => {
      for await (const { records, place } of this.reader.control(this.place)) {
        for (const record of records) this.apply(record, place.position);
        this.place = place;
      }
    });
  }

  private apply(record: ControlRecord, position: number): void {
    if (isBranchStep(record)) this.applyBranchStep(record, position);
    const tell = (project: string, told: Told): void =>
      add(listIn(this.fromControl, nameKey(project)), "control", position, record, told);
    const membership = tellMembership(record);
    if (membership) tell(...membership);
    if (record.kind !== "model-created" && record.kind !== "model-updated" && record.kind !== "model-deleted") return;

    const [id, now] = "model" in record ? [record.model.id, record.model] : [record.id, undefined];
    const old = this.models.get(id);
    if (now) this.models.set(id, now);
    else this.models.delete(id);
    if (old?.project && now?.project && isSameProject(old.project, now.project)) {
      const detail = say("renamedModel", { name: JSON.stringify(old.name), to: JSON.stringify(now.name) });
      if (old.name !== now.name) tell(now.project, { kind: "model.renamed", name: now.name, detail });
      return;
    }
    this.arrivals.delete(id);
    if (old?.project) {
      const detail = say("addedModel", { name: JSON.stringify(old.name), existed: Boolean(old) });
      tell(old.project, { kind: "model.removed", name: old.name, detail });
    }
    if (!now?.project) return;
    this.arrivals.set(id, { project: nameKey(now.project), position, time: record.time, imported: !old });
    const detail = say("addedModel", { name: JSON.stringify(now.name), existed: Boolean(old) });
    tell(now.project, { kind: "model.added", name: now.name, detail });
  }

  private applyBranchStep(record: BranchStep, position: number): void {
    const branch = this.branches.take(record);
    const model = branch && this.models.get(branch.model);
    if (!model) return;
    const told = tellBranchStep(record, branch.name, model.name);
    add(listIn(this.branchSteps, model.id), "branches", position, record, told, branch.id);
    if (model.project)
      add(listIn(this.fromControl, nameKey(model.project)), "control", position, record, told, branch.id);
  }

  private inTurn(work: () => Promise<void>): Promise<void> {
    const done = this.turn.then(work);
    this.turn = done.catch(() => undefined);
    return done;
  }
}

function listIn(lists: Map<string, JournalItem[]>, key: string): JournalItem[] {
  const list = lists.get(key) ?? [];
  lists.set(key, list);
  return list;
}

function add(
  journalItems: JournalItem[],
  stream: string,
  position: number,
  { time, by }: { readonly time: string; readonly by: string | null },
  told: Told | undefined,
  branch?: string,
): void {
  // Not by position, which would tell how much goes on in other projects.
  if (told)
    journalItems.push({
      position,
      branch,
      item: { id: `${stream}.${journalItems.length + 1}`, time, user: by, ...told },
    });
}
