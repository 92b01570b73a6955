// Everything that can be asked of a model. Each call takes and gives plain data, since it may cross threads and nodes.
import { bodyKeys } from "./body-keys.ts";
import * as branches from "./branches.ts";
import * as editing from "./editing.ts";
import * as entities from "./entities.ts";
import * as exchange from "./exchange.ts";
import * as findings from "./findings.ts";
import * as forks from "./forks.ts";
import * as history from "./history.ts";
import * as issues from "./issues.ts";
import * as milestones from "./milestones.ts";
import { joinDocument } from "./open-documents.ts";
import * as projectRules from "./project-rules.ts";
import * as proposals from "./proposals.ts";
import * as queries from "./queries.ts";
import * as report from "./report.ts";
import * as review from "./review.ts";
import * as rights from "./rights.ts";
import * as shapes from "./shapes.ts";
import * as sheets from "./sheets.ts";
import { subscribe } from "./subscription.ts";
import * as tables from "./tables.ts";
import * as ties from "./ties.ts";
import * as upkeep from "./upkeep.ts";
import * as waivers from "./waivers.ts";
import * as webhooks from "./webhooks.ts";

export const MODEL_CALLS = {
  ...branches,
  ...entities,
  ...tables,
  ...history,
  ...findings,
  ...waivers,
  ...report,
  ...editing,
  ...exchange,
  ...webhooks,
  ...projectRules,
  ...proposals,
  ...queries,
  ...review,
  ...rights,
  ...shapes,
  ...sheets,
  ...milestones,
  ...issues,
  ...ties,
  bodyKeys,
  joinDocument,
  subscribe,
};
export const LOG_CALLS = { ...upkeep, ...forks };

type Calls = typeof MODEL_CALLS & typeof LOG_CALLS;
export type CallName = keyof Calls;
export type CallArguments<Name extends CallName> = Parameters<Calls[Name]> extends [unknown, ...infer Rest] ? Rest : [];
export type CallResult<Name extends CallName> = Awaited<ReturnType<Calls[Name]>>;

/** Writes that have no id, and so are not sent to another node when the first may have made them. */
export const ONCE_ONLY: ReadonlySet<CallName> = new Set<CallName>([
  "attach",
  "detach",
  "fork",
  "changeRules",
  "waive",
  "withdrawWaivers",
  "nameRevision",
  "removeRevisionName",
  "push",
  "approveBranch",
  "updateBranch",
  "mergeBranch",
]);
