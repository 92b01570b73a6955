import type { ActivityList, AuditList, ProjectLogPage } from "#protocol";
import type { Http } from "../connection/http.ts";
import type { AuditFilter, LogFilter } from "../models/history.ts";

/** `after` is the `next` of the page before. */
export type ProjectLogFilter = Omit<LogFilter, "entity" | "after"> & { readonly after?: string };

export interface Activity {
  /** A page of what has happened, newest first. A client gets only published milestones and their approvals. */
  activity(page?: { readonly limit?: number; readonly after?: string }): Promise<ActivityList>;
  /** A page of the commits that match, in all the models. */
  log(filter?: ProjectLogFilter): Promise<ProjectLogPage>;
  /** A page of the project's refusals and administrative acts. For managers. */
  audit(filter?: AuditFilter): Promise<AuditList>;
}

export function activityOf(http: Http): Activity {
  return {
    activity: (page) => http.json("GET", "/activity", { query: { ...page } }),
    log: (filter) => http.json("GET", "/commits", { query: { ...filter } }),
    audit: (filter) => http.json("GET", "/audit", { query: { ...filter } }),
  };
}
