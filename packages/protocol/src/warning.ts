import { z } from "zod";

/** For an answer that is right, and would still mislead without a word about its filter. */
export const filterWarning = z
  .string()
  .optional()
  .describe("Present if a filter names something that the server does not know of, or does not check.");
