import { z } from "zod";

/** Parameters that are messages themselves have this same form. */
export const messageText = z
  .object({ code: z.string(), parameters: z.record(z.string(), z.unknown()) })
  .meta({ id: "MessageText", description: "A message's code and parameters. `Accept-Language` brings it." });
