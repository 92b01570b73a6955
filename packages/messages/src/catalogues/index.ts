import type { Catalogue } from "../catalogue.ts";
import { say as client } from "./client.ts";
import { say as inputs } from "./inputs.ts";
import { say as joining } from "./joining.ts";
import { say as problems } from "./problems.ts";
import { say as rights } from "./rights.ts";
import { say as titles } from "./titles.ts";

export const CATALOGUES: Readonly<Record<string, { readonly catalogue: Catalogue }>> = {
  joining,
  titles,
  problems,
  inputs,
  client,
  rights,
};
