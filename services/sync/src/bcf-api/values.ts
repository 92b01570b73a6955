import { createHash } from "node:crypto";
import { z } from "zod";
import { say } from "#messages/discussions";

type Optional<Schema extends z.ZodType> = z.ZodPreprocess<z.ZodOptional<Schema>>;

/** Tools leave a value out, or send null or an empty text. */
export function optional<Schema extends z.ZodType>(schema: Schema): Optional<Schema> {
  return z.preprocess((value) => (value === null || value === "" ? undefined : value), schema.optional());
}

export const shortText = z.string().max(2048);

/** A time without a zone is in UTC (Foundation API, section 1.7). A `+` that was not escaped arrives as a space. */
export function instantOf(text: string): number {
  const [, day, clock = "T00:00", zone = "Z"] =
    /^(\d{4}-\d\d-\d\d)(T[\d:.]+)?(Z|[+ -]\d\d:?\d\d)?$/.exec(text.trim()) ?? [];
  return day ? Date.parse(day + clock + zone.replace(" ", "+").replace(/(\d\d)(\d\d)/, "$1:$2")) : Number.NaN;
}

const [FIRST, LAST] = ["0001-01-01T00:00:00Z", "9999-12-31T23:59:59.999Z"].map(Date.parse);

/** A tool's least or greatest date, in its own zone, can lie in a year of UTC that no BCF file can hold. */
export const dateTime = z
  .string()
  .max(64)
  .refine((text) => !Number.isNaN(instantOf(text)), say("notIsoTime"))
  .transform((text) => new Date(Math.min(Math.max(instantOf(text), FIRST), LAST)).toISOString());

/** For what a BCF file gave no GUID, and the API must name. It is the same on every call. */
export function derivedGuid(...parts: unknown[]): string {
  const hex = createHash("sha256").update(JSON.stringify(parts)).digest("hex");
  return hex.replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, "$1-$2-8$3-8$4-$5");
}
