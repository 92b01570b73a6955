import { z } from "zod";
import { say } from "#messages/inputs";

export type JsonValue =
  | null
  | string
  | number
  | boolean
  | JsonValue[]
  | { ref: string }
  | { type: string; value: JsonValue }
  | { type: string; attributes: Record<string, JsonValue> };

export const jsonValue: z.ZodType<JsonValue, JsonValue> = z
  .lazy(() =>
    z.union(
      [
        z.string(),
        z.number(),
        z.boolean(),
        z.null(),
        z.array(jsonValue),
        z.strictObject({ ref: z.string() }),
        z.strictObject({ type: z.string(), value: jsonValue }),
        z.strictObject({ type: z.string(), attributes: z.record(z.string(), jsonValue) }),
      ],
      { error: say("notValue", { objects: "{ref}, {type, value}", last: "{type, attributes}" }) },
    ),
  )
  .meta({ id: "Value" });

/** Attribute names and list positions, or a property set's name and a property's. */
export const path = z.array(z.union([z.string(), z.int().nonnegative()]));
export type Path = z.infer<typeof path>;
