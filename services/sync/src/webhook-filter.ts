import { distance } from "fastest-levenshtein";
import type { ModelState } from "#model";
import { problemError, type WebhookFilter } from "#protocol";
import type { Schema } from "#schema";

const GLOBAL_ID = /^[0-3][\w$]{21}$/;
const SUGGESTIONS = 3;

const refusal = (place: string, cause: string): Error => problemError("bad-request", `body.filter.${place}: ${cause}`);

/** Refuses what could never match on the model, and spells classes as its schema does. */
export function checkModelFilter(filter: WebhookFilter, state: ModelState): WebhookFilter {
  for (const key of ["globalIds", "containers"] as const) {
    for (const [index, id] of (filter[key] ?? []).entries()) {
      // A well-formed one may be of an entity that is deleted, or still to come.
      if (GLOBAL_ID.test(id) || state.entity(id)) continue;
      throw refusal(`${key}[${index}]`, `${JSON.stringify(id)} is neither a GlobalId nor a key in this model`);
    }
  }
  const { schema } = state.graph;
  const types = filter.types?.map((name, index) => {
    const found = schema.findClass(name);
    if (found) return found.name;
    const like = classesLike(name, schema);
    const hint = like.length > 0 ? `. Did you mean ${like.join(" or ")}?` : "";
    throw refusal(`types[${index}]`, `${schema.name} has no class ${JSON.stringify(name)}${hint}`);
  });
  return types ? { ...filter, types } : filter;
}

/** A subscription on the server hears of imports alone. */
export function checkServerFilter({ events = [], ...rest }: WebhookFilter): WebhookFilter {
  const [key] = events.some((type) => type !== "model.imported") ? ["events"] : Object.keys(rest);
  if (key) throw refusal(key, "a webhook on the server hears only of model.imported. Subscribe on a model for more");
  return { events: ["model.imported"] };
}

function classesLike(name: string, schema: Schema): string[] {
  const stem = (text: string): string => text.trim().toLowerCase().replace(/^ifc/, "");
  const wanted = stem(name);
  const ranked = schema.classes.map((each) => ({ name: each.name, edits: distance(wanted, stem(each.name)) }));
  const fewest = Math.min(...ranked.map(({ edits }) => edits));
  if (fewest > Math.max(2, wanted.length / 3)) return [];
  return ranked.flatMap((each) => (each.edits === fewest ? each.name : [])).slice(0, SUGGESTIONS);
}
