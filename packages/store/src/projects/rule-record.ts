import { z } from "zod";
import { ruleLevel } from "#protocol";

const name = z.string();
export const idsFile = z.object({ level: ruleLevel, size: z.int(), hash: z.string(), base64: z.string() });

/** A stored format. A `file` of null detaches it. */
export const projectRule = z.discriminatedUnion("part", [
  z.object({ part: z.literal("set"), name, enabled: z.boolean() }),
  z.object({ part: z.literal("level"), name, level: z.enum([...ruleLevel.options, "default"]) }),
  z.object({ part: z.literal("ids"), name, file: idsFile.nullable() }),
]);
export type ProjectRule = z.infer<typeof projectRule>;

/** A stored format. The model, which joined the project at `joined`, was given the rules up to the number `upTo`. */
export const application = z.object({
  model: z.string(),
  joined: z.string(),
  upTo: z.int(),
  refused: z.array(z.object({ number: z.int(), detail: z.string() })),
});
export type RulesApplication = z.infer<typeof application>;
