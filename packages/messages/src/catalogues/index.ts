import type { Catalogue } from "../catalogue.ts";
import { say as accounts } from "./accounts.ts";
import { say as activity } from "./activity.ts";
import { say as branches } from "./branches.ts";
import { say as client } from "./client.ts";
import { say as discussions } from "./discussions.ts";
import { say as exchange } from "./exchange.ts";
import { say as geometry } from "./geometry.ts";
import { say as inputs } from "./inputs.ts";
import { say as joining } from "./joining.ts";
import { say as models } from "./models.ts";
import { say as problems } from "./problems.ts";
import { say as projects } from "./projects.ts";
import { say as recovery } from "./recovery.ts";
import { say as requests } from "./requests.ts";
import { say as rights } from "./rights.ts";
import { say as storage } from "./storage.ts";
import { say as titles } from "./titles.ts";
import { say as webhooks } from "./webhooks.ts";
import { say as zod } from "./zod.ts";

export const CATALOGUES: Readonly<Record<string, { readonly catalogue: Catalogue }>> = {
  accounts,
  activity,
  branches,
  client,
  discussions,
  exchange,
  geometry,
  inputs,
  joining,
  models,
  problems,
  projects,
  recovery,
  requests,
  rights,
  storage,
  titles,
  webhooks,
  zod,
};
