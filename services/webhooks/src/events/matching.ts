import type { Whereabouts } from "#model";
import type { Change, Commit, Finding, WebhookFilter } from "#protocol";
import type { Schema } from "#schema";
import { pathMatches } from "./paths.ts";

/** Where some entities were at a revision. Only a filter on containers, or on findings' classes, asks. */
export type Locate = (revision: number, keys: string[]) => Promise<(Whereabouts | undefined)[]>;

export const isNarrowed = ({ types, changeActions, globalIds, containers, paths }: WebhookFilter): boolean =>
  [types, changeActions, globalIds, containers, paths].some(Boolean);

/** With `paths`, each change keeps only the fields that match. */
export async function matchingChanges(
  filter: WebhookFilter,
  schema: Schema | undefined,
  commit: Commit,
  locate: Locate,
): Promise<Change[]> {
  const { types, changeActions, paths, containers } = filter;
  const ids = filter.globalIds && new Set(filter.globalIds);
  const isWanted = classTest(types, schema);
  const changes = commit.changes.flatMap((change) => {
    if (changeActions && !changeActions.includes(change.changeAction)) return [];
    if (ids && !ids.has(change.key) && !ids.has(change.globalId ?? change.key)) return [];
    if (!isWanted(change.type) && !isWanted(formerly(change, "type"))) return [];
    if (!paths) return [change];
    const ifcClass = schema?.findClass(change.type);
    const fields = change.fields.filter(({ path }) => paths.some((wanted) => pathMatches(wanted, path, ifcClass)));
    return fields.length > 0 ? [{ ...change, fields }] : [];
  });
  if (!containers) return changes;

  const isGone = (change: Change): boolean => change.changeAction === "DELETED";
  const present = changes.filter((change) => !isGone(change));
  // Those who watch a storey also hear of what leaves it.
  const leaving = changes.filter((change) => isGone(change) || formerly(change, "container") !== undefined);
  const inside = (revision: number, candidates: Change[]): Promise<Change[]> =>
    located(locate, revision, candidates, ({ key }) => key, placeTest(containers));
  const found = new Set([...(await inside(commit.revision, present)), ...(await inside(commit.revision - 1, leaving))]);
  return changes.filter((change) => found.has(change));
}

/** Judged by the entity that each is about, at `revision`. Change actions and paths say nothing of a finding. */
export async function matchingFindings(
  { types, globalIds, containers }: WebhookFilter,
  schema: Schema | undefined,
  findings: Finding[],
  revision: number,
  locate: Locate,
): Promise<Finding[]> {
  if (!types && !globalIds && !containers) return findings;
  const [isWanted, isInside] = [classTest(types, schema), placeTest(containers)];
  const keyOf = ({ instance, globalId }: Finding): string => globalId ?? `#${instance}`;
  const named = findings.filter((finding) => !globalIds || globalIds.includes(keyOf(finding)));
  if (!types && !containers) return named;
  return located(locate, revision, named, keyOf, (place) => isWanted(place.type) && isInside(place));
}

async function located<T>(
  locate: Locate,
  revision: number,
  items: T[],
  keyOf: (item: T) => string,
  test: (place: Whereabouts) => boolean,
): Promise<T[]> {
  if (items.length === 0) return [];
  const places = await locate(revision, items.map(keyOf));
  return items.filter((_, at) => places[at] !== undefined && test(places[at]));
}

function classTest(types: string[] | undefined, schema: Schema | undefined): (type: string | undefined) => boolean {
  if (!types) return () => true;
  const names = types.flatMap((name) => schema?.findClass(name)?.name ?? []);
  return (type) => {
    const ifcClass = type === undefined ? undefined : schema?.findClass(type);
    return names.some((name) => ifcClass?.isA(name));
  };
}

function placeTest(containers: string[] | undefined): (place: Whereabouts) => boolean {
  return (place) => !containers || place.containers.some((key) => containers.includes(key));
}

/** The class or container that the commit took from the entity. */
function formerly({ fields }: Change, name: "type" | "container"): string | undefined {
  const field = fields.find(({ path }) => path.length === 1 && path[0] === name);
  return field && "before" in field && typeof field.before === "string" ? field.before : undefined;
}
