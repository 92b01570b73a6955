import type { AuditList, Blame, ChangeAction, Commit, LogContext } from "#protocol";
import type { Http } from "../connection/http.ts";

interface Span {
  readonly user?: string;
  /** Both ends are included. */
  readonly fromTime?: string | Date;
  readonly toTime?: string | Date;
  /** Which come first: the oldest by default. */
  readonly order?: "oldest" | "newest";
  readonly limit?: number;
}

export interface LogFilter extends Span {
  /** A key, of a deleted entity too. */
  readonly entity?: string;
  /** A class, with its subtypes. */
  readonly type?: string;
  readonly action?: ChangeAction;
  /** `matching` leaves a commit's other changes out. */
  readonly changes?: "all" | "matching";
  /** Each commit of a page keeps only so many of its changes, and counts the rest in `omittedChanges`. */
  readonly maxChanges?: number;
  /** A revision, such as the `next` of the page before. */
  readonly after?: number;
}

export interface AuditFilter extends Span {
  readonly outcome?: "done" | "refused";
  /** The `next` of the page before. */
  readonly after?: string;
}

export interface History {
  /** A page of the commits that match. */
  log(filter?: LogFilter): Promise<{ commits: Commit[]; next?: number; warning?: string }>;
  /** The log's authors and length units, and the reverts that follow the revision `after`. */
  logContext(after?: number): Promise<LogContext>;
  /** All the commits that match, as the bytes of a file. */
  logFile(format: "csv" | "jsonl", filter?: LogFilter): Promise<Uint8Array>;
  /** Who last changed each attribute and property of an entity. */
  blame(key: string): Promise<Blame>;
  /** A page of this model's refusals and administrative acts. For admins. */
  audit(filter?: AuditFilter): Promise<AuditList>;
}

export function historyOf(http: Http, mainHttp: Http): History {
  return {
    log: (filter) => http.json("GET", "/commits", { query: { ...filter } }),
    logContext: (after) => http.json("GET", "/log-context", { query: { after } }),
    logFile: (format, filter) => http.bytes("GET", "/commits", { query: { ...filter, format } }),
    blame: (key) => http.json("GET", `/entities/${encodeURIComponent(key)}/blame`),
    audit: (filter) => mainHttp.json("GET", "/audit", { query: { ...filter } }),
  };
}
