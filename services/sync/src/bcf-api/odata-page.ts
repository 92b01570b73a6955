import { z } from "zod";
import { say } from "#messages/discussions";
import { problemError } from "#protocol";
import { comparable, type Fields, fieldNamed, readFilter } from "./odata-filter.ts";

const count = z.coerce.number().int().min(0).optional();

/** Parameters that are not known are passed over, since tools add their own. */
export const entityQuery = z.object({ includeAuthorization: z.stringbool().optional() });

export const listQuery = entityQuery.extend({
  $filter: z.string().optional(),
  $orderby: z.string().max(200).optional(),
  $top: count,
  $skip: count,
});
export type ListQuery = z.infer<typeof listQuery>;

function sorted<Item>(items: readonly Item[], order: string, fields: Fields<Item>): Item[] {
  const columns = order.split(",").map((part) => {
    const [, name, way] = /^(\w+)(?: +(asc|desc))?$/.exec(part.trim()) ?? [];
    if (!name) throw problemError("bad-request", say("badOrder", { part: JSON.stringify(part) }));
    return { field: fieldNamed(fields, name, "$orderby"), sign: way === "desc" ? -1 : 1 };
  });
  const rows = items.map((item) => ({ item, keys: columns.map(({ field }) => comparable(field, item)) }));
  rows.sort((a, b) => {
    const at = a.keys.findIndex((key, column) => key !== b.keys[column]);
    if (at < 0) return 0;
    const [x, y] = [a.keys[at], b.keys[at]];
    return columns[at].sign * (x === null || (y !== null && x < y) ? -1 : 1);
  });
  return rows.map(({ item }) => item);
}

/** Without `$top` it is all of them: the API has no way to say that there are more. */
export function pageOf<Item>(items: readonly Item[], query: ListQuery, fields: Fields<Item>, order?: string): Item[] {
  const { $filter, $orderby, $top = Number.POSITIVE_INFINITY, $skip = 0 } = query;
  const found = $filter?.trim() ? items.filter(readFilter($filter, fields)) : items;
  const by = $orderby || order;
  return (by ? sorted(found, by, fields) : found).slice($skip, $skip + $top);
}
