import type {
  BcfImport,
  Comment,
  CommentRequest,
  Inbox,
  Issue,
  IssueChanges,
  IssueList,
  IssuePatch,
  IssueRequest,
  IssueSettings,
  IssueSummary,
  IssuesQuery,
  Viewpoint,
  ViewpointRequest,
} from "#protocol";
import { Http, type HttpOptions } from "../connection/http.ts";
import { segment } from "../models/revisions.ts";

export interface Issues {
  /** A page of those that match, newest first. `after` is the `next` of the page before. */
  issues(filter?: IssuesQuery): Promise<IssueList>;
  issue(id: string): Promise<Issue>;
  /** What has changed in its elements since it was raised. */
  issueChanges(id: string): Promise<IssueChanges>;
  /** With an `id`, a retry gets the same issue. */
  raiseIssue(issue: IssueRequest): Promise<Issue>;
  /** Up to 1,000. All of them are raised, or none. */
  raiseIssues(issues: readonly IssueRequest[]): Promise<IssueSummary[]>;
  /** Sets the fields that are given, and keeps the rest. Null empties a field. */
  changeIssue(id: string, patch: IssuePatch): Promise<Issue>;
  /** For managers. */
  deleteIssue(id: string): Promise<void>;
  addComment(issue: string, comment: CommentRequest): Promise<Comment>;
  changeComment(issue: string, comment: string, text: string): Promise<Comment>;
  deleteComment(issue: string, comment: string): Promise<void>;
  addViewpoint(issue: string, viewpoint: ViewpointRequest): Promise<Viewpoint>;
  deleteViewpoint(issue: string, viewpoint: string): Promise<void>;
  /** A snapshot, or a picture of a comment. */
  issuePicture(issue: string, hash: string): Promise<Uint8Array>;
  issueSettings(): Promise<IssueSettings>;
  /** For managers. */
  setIssueSettings(settings: IssueSettings): Promise<IssueSettings>;
  /** Merges a BCF 2.1 or 3.0 file into the project's issues, by GUID. */
  importBcf(bytes: Uint8Array): Promise<BcfImport>;
  exportBcf(options?: { readonly version?: "2.1" | "3.0" }): Promise<Uint8Array>;
}

export function issuesOf(http: Http): Issues {
  const path = (...steps: string[]): string => `/issues/${steps.map(segment).join("/")}`;
  return {
    issues: (filter) => http.json("GET", "/issues", { query: { ...filter } }),
    issue: async (id) => http.json("GET", path(id)),
    issueChanges: async (id) => http.json("GET", path(id, "changes")),
    raiseIssue: (json) => http.json("POST", "/issues", { json }),
    raiseIssues: async (issues) => (await http.json<IssueList>("POST", path("batch"), { json: { issues } })).issues,
    changeIssue: async (id, json) => http.json("PATCH", path(id), { json }),
    deleteIssue: async (id) => http.json("DELETE", path(id)),
    addComment: async (id, json) => http.json("POST", path(id, "comments"), { json }),
    changeComment: async (id, comment, text) => http.json("PATCH", path(id, "comments", comment), { json: { text } }),
    deleteComment: async (id, comment) => http.json("DELETE", path(id, "comments", comment)),
    addViewpoint: async (id, json) => http.json("POST", path(id, "viewpoints"), { json }),
    deleteViewpoint: async (id, viewpoint) => http.json("DELETE", path(id, "viewpoints", viewpoint)),
    issuePicture: async (id, hash) => http.bytes("GET", path(id, "pictures", hash)),
    issueSettings: () => http.json("GET", "/issue-settings"),
    setIssueSettings: (json) => http.json("PUT", "/issue-settings", { json }),
    importBcf: (bytes) => http.json("POST", path("bcf"), { bytes }),
    exportBcf: (options) => http.bytes("GET", path("bcf"), { query: { ...options } }),
  };
}

/** What waits for the token's user, in all their projects. It opens no socket. */
export async function inbox(options: Omit<HttpOptions, "model">): Promise<Inbox> {
  return new Http({ ...options, model: "inbox" }, "me").json("GET", "");
}
