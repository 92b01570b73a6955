import type { Whereabouts } from "#model";
import type { Change, Commit, Finding, WebhookFilter } from "#protocol";
import type { Schema } from "#schema";
import { pathMatches } from "./paths.ts";

/** With a query: whether it selects the entity, and whether it could with other values. */
type Place = Whereabouts & { readonly selected?: boolean; readonly candidate?: boolean };

/** Where some entities were at a revision. Only a filter on containers, a query or findings' classes asks. */
export type Locate = (revision: number, keys: string[], where?: string) => Promise<(Place | undefined)[]>;

export const isNarrowed = ({ types, changeActions, globalIds, containers, paths, where }: WebhookFilter): boolean =>
  [types, changeActions, globalIds, containers, paths, where].some(Boolean);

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
  const named = commit.changes.flatMap((change) => {
    if (changeActions && !changeActions.includes(change.changeAction)) return [];
    if (ids && ![change.key, change.globalId, change.formerKey].some((id) => id && ids.has(id))) return [];
    if (!isWanted(change.type) && !isWanted(formerly(change, "type"))) return [];
    if (!paths) return [change];
    const ifcClass = schema?.findClass(change.type);
    const fields = change.fields.filter(({ path }) => paths.some((wanted) => pathMatches(wanted, path, ifcClass)));
    return fields.length > 0 ? [{ ...change, fields }] : [];
  });
  const changes = filter.where === undefined ? named : await selectedChanges(filter.where, commit, named, locate);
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

/** A change that takes an entity out of the selection matches too. */
async function selectedChanges(
  where: string,
  { revision }: Commit,
  changes: Change[],
  locate: Locate,
): Promise<Change[]> {
  const ask = async (at: number, some: Change[]): Promise<(Place | undefined)[]> =>
    some.length === 0
      ? []
      : locate(
          at,
          some.map(({ key }) => key),
          where,
        );
  const now = await ask(revision, changes);
  // An earlier revision costs more to read, so it is asked only where the answer could differ.
  const doubtful = changes.filter((change, at) => {
    if (change.changeAction === "DELETED") return true;
    if (change.changeAction === "ADDED" || now[at]?.selected) return false;
    return now[at]?.candidate || formerly(change, "type") !== undefined || formerly(change, "GlobalId") !== undefined;
  });
  const before = await ask(revision - 1, doubtful);
  const left = new Set(doubtful.filter((_, at) => before[at]?.selected));
  return changes.filter((change, at) => left.has(change) || (change.changeAction !== "DELETED" && now[at]?.selected));
}

/** Judged by the entity that each is about, at `revision`. Change actions and paths say nothing of a finding. */
export async function matchingFindings(
  { types, globalIds, containers, where }: WebhookFilter,
  schema: Schema | undefined,
  findings: Finding[],
  revision: number,
  locate: Locate,
): Promise<Finding[]> {
  if (!types && !globalIds && !containers && !where) return findings;
  const [isWanted, isInside] = [classTest(types, schema), placeTest(containers)];
  const keyOf = ({ instance, globalId }: Finding): string => globalId ?? `#${instance}`;
  const named = findings.filter((finding) => !globalIds || globalIds.includes(keyOf(finding)));
  if (!types && !containers && !where) return named;
  const test = (place: Place): boolean =>
    isWanted(place.type) && isInside(place) && (!where || place.selected === true);
  return located((at, keys) => locate(at, keys, where), revision, named, keyOf, test);
}

async function located<T>(
  locate: Locate,
  revision: number,
  items: T[],
  keyOf: (item: T) => string,
  test: (place: Place) => boolean,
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

/** The class, container or GlobalId that the commit took from the entity. */
function formerly({ fields }: Change, name: "type" | "container" | "GlobalId"): string | undefined {
  const field = fields.find(({ path }) => path.length === 1 && path[0] === name);
  return field && "before" in field && typeof field.before === "string" ? field.before : undefined;
}
