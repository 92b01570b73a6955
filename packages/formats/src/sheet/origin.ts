import { z } from "zod";
import { say } from "#messages/exchange-files";
import { problemError, tableUnits } from "#protocol";

/** A hidden sheet, because every program that saves a workbook keeps its sheets, and not all keep its properties. */
export const ORIGIN_SHEET = "ifcsync";
const VERSION = 1;
const KEYS_PER_CELL = 1000;

const sheetOrigin = z.object({
  units: tableUnits,
  models: z.array(z.object({ name: z.string(), revision: z.int().positive(), id: z.string().nullish() })),
  /** An empty cell clears a value only under one of these headers, in the row of one of these keys. */
  headers: z.array(z.string()),
  keys: z.array(z.string()),
});
/** What a workbook was exported from. */
export type SheetOrigin = z.infer<typeof sheetOrigin>;

export function originRows({ units, models, headers, keys }: SheetOrigin): (string | number | null)[][] {
  const rows = models.map(({ name, revision, id }) => ["model", name, revision, id ?? null]);
  for (const header of headers) rows.push(["header", header]);
  for (let at = 0; at < keys.length; at += KEYS_PER_CELL)
    rows.push(["keys", keys.slice(at, at + KEYS_PER_CELL).join(" ")]);
  return [["version", VERSION], ["units", units], ...rows];
}

export function originIn(rows: readonly (readonly unknown[])[]): SheetOrigin {
  const labelled = (label: string) => rows.filter((row) => row[0] === label);
  const models = labelled("model").map(([, name, revision, id]) => ({ name, revision, id }));
  const headers = labelled("header").map(([, header]) => header);
  const keys = labelled("keys").flatMap(([, text]) => String(text).split(" "));
  const { data } = sheetOrigin.safeParse({ units: labelled("units")[0]?.[1], models, headers, keys });
  if (data && labelled("version")[0]?.[1] === VERSION) return data;
  const cause = say("originChanged", { originSheet: ORIGIN_SHEET });
  throw problemError("unreadable-file", say("deleteOrigin", { Cause: cause }));
}
