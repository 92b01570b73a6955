import { nameKey } from "./names.ts";

/** Being in no project is not being in the same one. */
export const isSameProject = (a: string | null | undefined, b: string | null | undefined): boolean =>
  typeof a === "string" && typeof b === "string" && nameKey(a) === nameKey(b);
