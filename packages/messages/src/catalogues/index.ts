import type { Catalogue } from "../catalogue.ts";
import { say as joining } from "./joining.ts";
import { say as titles } from "./titles.ts";

export const CATALOGUES: Readonly<Record<string, { readonly catalogue: Catalogue }>> = {
  joining,
  titles,
};
