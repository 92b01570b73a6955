import { say } from "#messages/webhooks";
import type { ModelState } from "#model";
import { didYouMean, ProblemError, problemError, projectEventType, type WebhookFilter } from "#protocol";
import { parseQuery } from "#query";
import { findSchema, SCHEMA_NAMES, type Schema } from "#schema";

const GLOBAL_ID = /^[0-3][\w$]{21}$/;

export const NO_FINDINGS = say("noFindings");

const refusal = (place: string, cause: string): Error => problemError("bad-request", `body.filter.${place}: ${cause}`);

/** Refuses what could never match on the model, and spells classes as its schema does. */
export function checkModelFilter(filter: WebhookFilter, state: ModelState): WebhookFilter {
  const ofProject = filter.events?.find((type) => projectEventType.safeParse(type).success);
  if (ofProject) throw refusal("events", say("projectEvent", { event: ofProject }));
  return checkNames(filter, [state.graph.schema], (id) => state.entity(id) !== undefined);
}

/** Refuses what could match in no model, since any may join the project. */
export function checkProjectFilter(filter: WebhookFilter): WebhookFilter {
  try {
    if (filter.where !== undefined && parseQuery(filter.where).needs.findings) throw refusal("where", NO_FINDINGS);
  } catch (error) {
    if (!(error instanceof ProblemError && error.problem.mistake)) throw error;
    throw problemError("bad-request", `body.filter.where: ${error.message}`, { mistake: error.problem.mistake });
  }
  const schemas = filter.types ? SCHEMA_NAMES.flatMap((name) => findSchema(name) ?? []) : [];
  return checkNames(filter, schemas);
}

function checkNames(filter: WebhookFilter, schemas: readonly Schema[], isKey?: (id: string) => boolean): WebhookFilter {
  for (const key of ["globalIds", "containers"] as const) {
    for (const [index, id] of (filter[key] ?? []).entries()) {
      // A well-formed one may be of an entity that is deleted, or still to come.
      if (GLOBAL_ID.test(id) || isKey?.(id)) continue;
      throw refusal(`${key}[${index}]`, say("badId", { id: JSON.stringify(id), inModel: Boolean(isKey) }));
    }
  }
  const types = filter.types?.map((name, index) => {
    const found = schemas.map((schema) => schema.findClass(name)).find(Boolean);
    if (found) return found.name;
    const hint = didYouMean(
      name,
      schemas.flatMap(({ classes }) => classes.map((each) => each.name)),
    );
    throw refusal(
      `types[${index}]`,
      say("noClass", {
        schema: schemas.length === 1 ? schemas[0].name : "IFC",
        name: JSON.stringify(name),
        Hint: hint,
      }),
    );
  });
  return types ? { ...filter, types } : filter;
}

/** A subscription on the server hears of imports alone. */
export function checkServerFilter({ events = [], ...rest }: WebhookFilter): WebhookFilter {
  const [key] = events.some((type) => type !== "model.imported") ? ["events"] : Object.keys(rest);
  if (key) throw refusal(key, say("serverEvents"));
  return { events: ["model.imported"] };
}
