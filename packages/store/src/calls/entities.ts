import type { z } from "zod";
import { inSlices } from "#formats";
import { say } from "#messages/models";
import * as reading from "#model";
import * as protocol from "#protocol";
import { parseQuery } from "#query";
import { classFormOf, propertyTermsOf, termsOfProperty, valueTypesOf } from "#validation";
import { page, pageSize } from "./page.ts";
import { queryable } from "./queryable.ts";
import { entityOf, stateOf, type Target } from "./target.ts";

type Of<Name extends keyof typeof protocol> = z.infer<(typeof protocol)[Name]>;

export async function entities(target: Target, request: Of<"entitiesAtQuery">): Promise<reading.EntityPage> {
  const limit = pageSize(request.limit);
  if (request.where === undefined) return (await stateOf(target.model, request.at)).entities({ ...request, limit });
  const query = parseQuery(request.where);
  const { state, index, facts } = await queryable(target, request.at, query);
  return state.entities({ ...request, limit, among: await inSlices(index.selectInSteps(query, facts)) });
}

export async function entity({ model }: Target, key: string, at?: string): Promise<protocol.Entity> {
  return entityOf(await stateOf(model, at), key);
}

export function previewDelete({ model }: Target, keys: string[]): protocol.DeletePreview {
  return reading.previewDelete(model.state, keys);
}

export function outline({ model }: Target, { keys, after = "-1", limit }: Of<"outlineQuery">): Of<"outlinePage"> {
  return reading.readOutline(model.state, { keys: keys?.split(","), after: Number(after), limit: pageSize(limit) });
}

export async function shapes({ model }: Target, request: Of<"shapesRequest">): Promise<Of<"shapes">> {
  return reading.readShapes(await stateOf(model, request.at?.toString()), request);
}

export async function products({ model }: Target, name: string): Promise<{ products: string[] }> {
  const { key } = entityOf(model.state, name);
  // A copy, since commits land between the slices.
  const { graph } = model.state.sibling(model.state.snapshot());
  return { products: await inSlices(reading.keysUsing(graph, key, protocol.MAX_SELECTION)) };
}

export function classForm({ model }: Target, name: string): Of<"classForm"> {
  const { schema } = model.state.graph;
  const ifcClass = schema.findClass(name);
  if (!ifcClass) throw protocol.problemError("not-found", say("noClass", { schema: schema.name, name }));
  return classFormOf(schema, ifcClass);
}

export function valueTypes({ model }: Target): Of<"valueTypes"> {
  return valueTypesOf(model.state.graph);
}

export function propertyTerms({ model }: Target, key: string): Of<"propertyTerms"> {
  return propertyTermsOf(model.state.graph, entityOf(model.state, key));
}

export async function propertyNames({ model }: Target, keys: string[]): Promise<Of<"propertyNames">> {
  const { revision, graph } = model.state;
  return { revision, ...(await inSlices(reading.readPropertyNames(graph, keys))) };
}

export async function propertyValues(
  { model }: Target,
  request: Of<"propertyValuesRequest">,
): Promise<Of<"propertyValues">> {
  const { revision, graph } = model.state;
  const steps = reading.readPropertyValues(graph, request, (id) => termsOfProperty(graph, id));
  return { revision, ...(await inSlices(steps)) };
}

export function locks({ host, model }: Target, query: Of<"tokensQuery"> & Of<"lockFilter">): Of<"lockList"> {
  const now = host.environment.clock();
  const found = reading.listLocks(model.state, now, query);
  const { items, next } = page(found, ({ key }) => key, query);
  if (query.holder === undefined || found.length > 0) return { locks: items, next };
  return { locks: items, warning: holdsNothing(query.holder, reading.listLocks(model.state, now)) };
}

/** The server has no list of users, so a misspelt one cannot be told from one without locks. */
function holdsNothing(user: string, all: readonly protocol.Lock[]): string | undefined {
  const holders = all.map(({ holder }) => holder);
  if (holders.includes(user)) return undefined;
  return say("noLockBy", { user: JSON.stringify(user), Hint: protocol.didYouMean(user, holders) });
}
