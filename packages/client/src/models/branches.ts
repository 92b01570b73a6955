import type {
  Branch,
  BranchApprovalRequest,
  BranchRequest,
  Commit,
  MatchDecision,
  MergeRequest,
  Policy,
  PushedCommit,
  PushReport,
  Review,
  ReviewRequest,
  UpdateRequest,
} from "#protocol";
import { Http, type HttpOptions } from "../connection/http.ts";
import { type Revision, segment } from "./revisions.ts";

export type BranchOptions = Omit<BranchRequest, "name" | "from"> & { readonly from?: Revision };
export type BranchApprovalOptions = Omit<BranchApprovalRequest, "decision">;
/** `limit` and `after` page the changes. The rest are the choices of the merge that is reviewed. */
export type ReviewOptions = ReviewRequest & { readonly limit?: number; readonly after?: string };

/** A model's branches and proposed files, and its policy for them. Each call rejects with a `ProblemError`. */
export interface Branches {
  /** `from` is by default the newest revision. */
  create(name: string, options?: BranchOptions): Promise<Branch>;
  /** Newest first. By default the open ones. */
  list(filter?: { readonly state?: Branch["state"] | "all" }): Promise<Branch[]>;
  get(name: string): Promise<Branch>;
  /** What a merge would do now. It changes nothing. */
  review(name: string, options?: ReviewOptions): Promise<Review>;
  approve(name: string, options?: BranchApprovalOptions): Promise<Branch>;
  /** The branch stays open, and cannot be merged until this user approves or it gets a new commit. */
  reject(name: string, options?: BranchApprovalOptions): Promise<Branch>;
  /** Brings main's changes into the branch. Undefined if main has nothing new. */
  update(name: string, options?: UpdateRequest): Promise<Commit | undefined>;
  /** Lands the branch on main as one commit, and ends it. */
  merge(name: string, options?: MergeRequest): Promise<Commit>;
  /** Ends the branch without merging it. It stays on the record. */
  close(name: string): Promise<void>;
  /** Says which elements of a proposed file are the model's under a new GlobalId, and proposes the file again. */
  decideMatches(name: string, matches: readonly MatchDecision[]): Promise<PushedCommit | PushReport>;
  policy(): Promise<Policy>;
  /** Replaces the whole policy. */
  setPolicy(policy: Policy): Promise<Policy>;
}

/** As `Client.branches`. It opens no socket. */
export function branches(options: HttpOptions): Branches {
  return branchesOf(new Http(options));
}

export function branchesOf(http: Http): Branches {
  const path = (name: string, action = ""): string => `/branches/${segment(name)}${action}`;
  const decide = async (name: string, json: BranchApprovalRequest): Promise<Branch> =>
    http.json("POST", path(name, "/approvals"), { json });
  return {
    create(name, { from, description } = {}) {
      // An invalid date goes as its text, for the server to name.
      const revision = from instanceof Date ? from.toJSON() || String(from) : from;
      return http.json("POST", "/branches", { json: { name, from: revision, description } });
    },
    list: async ({ state } = {}) =>
      (await http.json<{ branches: Branch[] }>("GET", "/branches", { query: { state } })).branches,
    get: async (name) => http.json("GET", path(name)),
    review: async (name, { limit, after, ...json } = {}) =>
      http.json("POST", path(name, "/review"), { query: { limit, after }, json, reads: true }),
    approve: (name, options) => decide(name, { ...options, decision: "approve" }),
    reject: (name, options) => decide(name, { ...options, decision: "reject" }),
    async update(name, json = {}) {
      const outcome = await http.json<Commit | { changes: [] }>("POST", path(name, "/update"), { json });
      return "revision" in outcome ? outcome : undefined;
    },
    merge: async (name, json = {}) => http.json("POST", path(name, "/merge"), { json }),
    close: async (name) => http.json("DELETE", path(name)),
    decideMatches: async (name, matches) => http.json("POST", path(name, "/matches"), { json: { matches } }),
    policy: () => http.json("GET", "/policy"),
    setPolicy: (json) => http.json("PUT", "/policy", { json }),
  };
}
