import { z } from "zod";

/** How a route's schema says that an answer is a file's bytes. */
export const fileContent = { schema: z.unknown().meta({ type: "string", format: "binary" }) };
