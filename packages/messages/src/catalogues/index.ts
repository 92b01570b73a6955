import type { Catalogue } from "../catalogue.ts";
import { say as accounts } from "./accounts.ts";
import { say as activity } from "./activity.ts";
import { say as branches } from "./branches.ts";
import { say as client } from "./client.ts";
import { say as conflicts } from "./conflicts.ts";
import { say as discussions } from "./discussions.ts";
import { say as edits } from "./edits.ts";
import { say as entityRules } from "./entity-rules.ts";
import { say as exchange } from "./exchange.ts";
import { say as exchangeFiles } from "./exchange-files.ts";
import { say as findings } from "./findings.ts";
import { say as geometry } from "./geometry.ts";
import { say as ids } from "./ids.ts";
import { say as inputs } from "./inputs.ts";
import { say as joining } from "./joining.ts";
import { say as models } from "./models.ts";
import { say as problems } from "./problems.ts";
import { say as projects } from "./projects.ts";
import { say as queries } from "./queries.ts";
import { say as reading } from "./reading.ts";
import { say as recovery } from "./recovery.ts";
import { say as requests } from "./requests.ts";
import { say as rights } from "./rights.ts";
import { say as shapeRules } from "./shape-rules.ts";
import { say as storage } from "./storage.ts";
import { say as storageStandard } from "./storage-standard.ts";
import { say as titles } from "./titles.ts";
import { say as webhooks } from "./webhooks.ts";
import { say as zod } from "./zod.ts";

export const CATALOGUES: Readonly<Record<string, { readonly catalogue: Catalogue }>> = {
  accounts,
  activity,
  branches,
  client,
  conflicts,
  discussions,
  edits,
  entityRules,
  exchangeFiles,
  exchange,
  findings,
  geometry,
  ids,
  inputs,
  joining,
  models,
  problems,
  projects,
  queries,
  reading,
  recovery,
  requests,
  rights,
  shapeRules,
  storageStandard,
  storage,
  titles,
  webhooks,
  zod,
};
