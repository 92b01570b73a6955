import type { Schedule, ScheduleRequest, Table } from "#protocol";
import { Http, type HttpOptions } from "../connection/http.ts";
import { type Reports, reportsOf } from "../models/findings.ts";
import { type Revision, segment } from "../models/revisions.ts";
import { type TableFileFormat, type Tables, tablesOf } from "../models/tables.ts";
import { type Webhooks, webhooksOf } from "../webhooks.ts";
import { type Activity, activityOf } from "./activity.ts";
import { type Clashes, clashesOf } from "./clashes.ts";
import { type Groups, groupsOf } from "./groups.ts";
import { type Invitations, invitationsOf } from "./invitations.ts";
import { type Issues, issuesOf } from "./issues.ts";
import { type Membership, membershipOf } from "./members.ts";
import { type Milestones, milestonesOf } from "./milestones.ts";
import { type Offsets, offsetsOf } from "./offsets.ts";
import { type Rules, rulesOf } from "./project-rules.ts";

export type ProjectOptions = Omit<HttpOptions, "model"> & { readonly project: string };

/** What spans a project's models. */
export interface Project
  extends Activity,
    Rules,
    Reports,
    Tables,
    Milestones,
    Membership,
    Groups,
    Invitations,
    Clashes,
    Issues,
    Offsets {
  /** The project's own and its models'. For managers. */
  readonly webhooks: Webhooks;
  schedules(): Promise<Schedule[]>;
  /** Replaces one of that name. */
  saveSchedule(name: string, schedule: ScheduleRequest): Promise<Schedule>;
  removeSchedule(name: string): Promise<void>;
  scheduleTable(name: string, options?: { readonly at?: Revision }): Promise<Table>;
  scheduleFile(name: string, format: TableFileFormat, options?: { readonly at?: Revision }): Promise<Uint8Array>;
}

/** It opens no socket, and asks nothing until a method is called. */
export function project(options: ProjectOptions): Project {
  const http = new Http({ ...options, model: options.project }, "projects");
  const schedule = (name: string): string => `/schedules/${segment(name)}`;
  return {
    ...activityOf(http),
    ...rulesOf(http),
    ...reportsOf(http),
    webhooks: webhooksOf(http),
    ...tablesOf(http),
    ...membershipOf(http),
    ...invitationsOf(http),
    ...groupsOf(http),
    ...milestonesOf(http),
    ...clashesOf(http),
    ...issuesOf(http),
    ...offsetsOf(http),
    schedules: async () => (await http.json<{ schedules: Schedule[] }>("GET", "/schedules")).schedules,
    saveSchedule: async (name, json) => http.json("PUT", schedule(name), { json }),
    removeSchedule: async (name) => http.json("DELETE", schedule(name)),
    scheduleTable: async (name, { at } = {}) => http.json("GET", `${schedule(name)}/table`, { query: { at } }),
    scheduleFile: async (name, format, { at } = {}) =>
      http.bytes("GET", `${schedule(name)}/table`, { query: { format, at } }),
  };
}
