import type { ModelState } from "#model";
import { didYouMean, problemError, type WebhookFilter } from "#protocol";

const GLOBAL_ID = /^[0-3][\w$]{21}$/;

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
    const hint = didYouMean(
      name,
      schema.classes.map((each) => each.name),
    );
    throw refusal(`types[${index}]`, `${schema.name} has no class ${JSON.stringify(name)}.${hint}`);
  });
  return types ? { ...filter, types } : filter;
}

/** A subscription on the server hears of imports alone. */
export function checkServerFilter({ events = [], ...rest }: WebhookFilter): WebhookFilter {
  const [key] = events.some((type) => type !== "model.imported") ? ["events"] : Object.keys(rest);
  if (key) throw refusal(key, "a webhook on the server hears only of model.imported. Subscribe on a model for more");
  return { events: ["model.imported"] };
}
