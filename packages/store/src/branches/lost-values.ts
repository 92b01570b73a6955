import { setImmediate } from "node:timers/promises";
import { isEntity, type KeyedGraph, type ModelState, resolveKey, traceFields } from "#model";
import type { Difference, JsonValue, LostValue, Path } from "#protocol";
import { birthOf, type Edit, EditTracer, overlaps } from "../history/edit-tracer.ts";
import type { Sides } from "./sides.ts";

const CHANGES_PER_SLICE = 200;

const isEmpty = (value: JsonValue): boolean => value === null || (Array.isArray(value) && value.length === 0);

/** The fields of which a change takes something away. The empty path stands for all. */
function replacedPaths({ changeAction, fields, moved, rotated, geometry }: Difference): Path[] {
  if (changeAction !== "MODIFIED") return changeAction === "DELETED" ? [[]] : [];
  const replaced = fields.filter((field) => !isEmpty("before" in field ? field.before : field.removed));
  return [
    ...replaced.map(({ path }) => path),
    ...(moved || rotated ? [["ObjectPlacement"]] : []),
    ...(geometry ? [["Representation"]] : []),
  ];
}

/**
 * What people put into main since its import, and the changes would overwrite or delete. A proposed file takes nothing
 * from the earlier files of its source, and the authors of any other branch take nothing from themselves.
 */
export async function lostValuesOf(
  { host, main, entry }: Sides,
  before: ModelState,
  after: KeyedGraph,
  changes: readonly Difference[],
  authors: readonly string[],
): Promise<LostValue[]> {
  const isOwn = ({ commit }: Edit): boolean => {
    if (entry.source === undefined) return authors.includes(commit.user);
    const push = commit.note?.push;
    return typeof push === "object" && push !== null && "source" in push && push.source === entry.source;
  };
  const tracer = new EditTracer(host);
  const lost: LostValue[] = [];
  for (let start = 0; start < changes.length; start += CHANGES_PER_SLICE) {
    const slice = changes.slice(start, start + CHANGES_PER_SLICE);
    const values = slice.flatMap((change) => {
      const paths = replacedPaths(change);
      // An element that takes a new GlobalId keeps its number.
      const id = paths.length > 0 ? (resolveKey(before.graph, change.key) ?? resolveKey(after, change.key)) : undefined;
      if (id === undefined || !isEntity(before.graph, id)) return [];
      const key = before.graph.keyOf(id);
      if (!before.fields.get(key)) return [];
      const keys = before.fields.keysOf(key);
      return traceFields(before, id, birthOf(main, keys, before.revision))
        .filter(({ revision, value }) => revision > 1 && !isEmpty(value))
        .filter(({ path, origin }) =>
          paths.some((each) => (each.length === 0 ? origin !== "type" : overlaps(each, path))),
        )
        .map((field) => ({ field, keys, change }));
    });
    await tracer.preload(
      main,
      values.map(({ field }) => field.revision),
    );
    for (const { field, keys, change } of values) {
      const { path, value, revision } = field;
      const edit = await tracer.editOf(main, revision, keys, path);
      if (isOwn(edit)) continue;
      lost.push({
        key: change.key,
        type: change.type,
        name: change.name,
        path,
        value,
        user: edit.commit.user,
        revision,
      });
    }
    await setImmediate();
  }
  return lost;
}
