import type { IssueFilter, TopicFields } from "#issues";
import { say } from "#messages/discussions";
import { type IssueElement, type IssueFinding, type IssueRequest, problemError } from "#protocol";
import type { IssueScope, NewIssue } from "#store";
import { modelIdIn } from "../project-models.ts";

type Place = Omit<IssueScope, "actor">;

/** A query string names a model, where the filter has its id. */
export function requestedFilter(
  { store, project }: Place,
  { model, open, ...values }: Omit<IssueFilter, "open"> & { readonly open?: "true" | "false" },
): IssueFilter {
  return { ...values, model: model && modelIdIn(store.catalog, project, model), open: open && open === "true" };
}

/** An element, and the review whose branch may be alone in having it. Both name their model by id. */
interface Sought {
  readonly element: IssueElement;
  readonly change?: TopicFields["change"];
}

/** With models by id and elements by their present keys. An issue is also about the elements of its findings and clashes. */
export async function requestedIssues(place: Place, requests: readonly IssueRequest[]): Promise<NewIssue[]> {
  const { clashes: tests, issues } = await place.store.projects.read(place.project);
  const byId = <T extends { model: string }>(item: T): T => ({
    ...item,
    model: modelIdIn(place.store.catalog, place.project, item.model),
  });
  const drafts = requests.map(({ finding, findings = [], clash, clashes = [], viewpoint: _, ...request }) => {
    // A retry must succeed even if its findings are mended by now.
    const isRetry = request.id !== undefined && issues.find(request.id) !== undefined;
    const change = request.change && byId(request.change);
    if (change && !place.store.catalog.branches.find(change.model, change.branch)) {
      throw problemError("not-found", say("noBranch", { branch: JSON.stringify(change.branch) }));
    }
    return {
      ...request,
      change,
      elements: isRetry ? [] : (request.elements ?? []).map(byId),
      findings: isRetry ? [] : [...(finding ? [finding] : []), ...findings].map(byId),
      clashes: isRetry ? [] : [...new Set([...(clash === undefined ? [] : [clash]), ...clashes])],
    };
  });
  const sought = drafts.flatMap(({ elements, findings, change }) =>
    [...elements, ...findings].map((element) => ({ element, change })),
  );
  const present = await presentElements(place, sought);
  const resolved = drafts.map((draft) => {
    const findings = distinct(draft.findings.map(present));
    const clashes = draft.clashes.map((id) => tests.requireClash(id).entry.clash);
    const all = [...draft.elements.map(present), ...findings, ...clashes.flatMap(({ a, b }) => [a, b])];
    const elements = distinct(all.map(({ model, key }) => ({ model, key })));
    const labels = draft.labels && [...new Set(draft.labels)];
    const type = draft.type === undefined && clashes.length > 0 ? "Clash" : draft.type;
    return { ...draft, type, labels, elements, findings, point: clashes[0]?.point };
  });
  await checkStanding(
    place,
    resolved.flatMap(({ findings, change }) => (change ? [] : findings)),
  );
  return resolved;
}

/** Those that the issue has already stay as they are, though their model may have lost them. */
export async function requestedElements(
  place: Place,
  named: readonly IssueElement[],
  { elements: held, change }: TopicFields,
): Promise<IssueElement[]> {
  const known = new Set(held.map(nameOf));
  const elements = named.map(({ model, key }) => ({
    model: modelIdIn(place.store.catalog, place.project, model),
    key,
  }));
  const sought = elements.filter((element) => !known.has(nameOf(element))).map((element) => ({ element, change }));
  return distinct(elements.map(await presentElements(place, sought)));
}

const nameOf = ({ model, key, rule = "" }: IssueElement & { rule?: string }): string => `${model} ${key} ${rule}`;
const distinct = <T extends IssueElement>(items: T[]): T[] => [
  ...new Map(items.map((each) => [nameOf(each), each])).values(),
];

function groupBy<T>(items: readonly T[], keyOf: (item: T) => string): T[][] {
  const groups = new Map<string, T[]>();
  for (const item of items) groups.get(keyOf(item))?.push(item) ?? groups.set(keyOf(item), [item]);
  return [...groups.values()];
}

/** Asks each model once, and refuses an element that it lacks. */
async function presentElements(
  { store: { catalog, models } }: Place,
  sought: readonly Sought[],
): Promise<<T extends IssueElement>(element: T) => T> {
  const keys = new Map<IssueElement, string>();
  const branchOf = ({ element, change }: Sought): string | undefined => {
    const branch = change?.model === element.model ? catalog.branches.find(change.model, change.branch) : undefined;
    return branch?.state === "open" ? branch.id : undefined;
  };
  for (const group of groupBy(sought, (each) => `${each.element.model} ${branchOf(each)}`)) {
    const [{ model }, branch] = [group[0].element, branchOf(group[0])];
    const names = group.map(({ element }) => element.key);
    const onMain = await models.handle(model).call("presentKeys", names);
    const onBranch =
      branch && onMain.includes(null) ? await models.handle(model, branch).call("presentKeys", names) : [];
    for (const [at, { element }] of group.entries()) {
      const key = onMain[at] ?? onBranch[at];
      const name = JSON.stringify(catalog.findModelById(model)?.name);
      if (!key) throw problemError("not-found", say("noEntity", { name, key: JSON.stringify(element.key) }));
      keys.set(element, key);
    }
  }
  return (element) => ({ ...element, key: keys.get(element) ?? element.key });
}

/** An issue about a mistyped rule would never resolve itself. */
async function checkStanding({ store }: Place, findings: readonly IssueFinding[]): Promise<void> {
  for (const group of groupBy(findings, ({ model }) => model)) {
    const { standing } = await store.models.handle(group[0].model).call("tiedState", { keys: [], findings: group });
    const absent = group[standing.indexOf(false)];
    if (!absent) continue;
    const [rule, key, model] = [absent.rule, absent.key, store.catalog.findModelById(absent.model)?.name].map((each) =>
      JSON.stringify(each),
    );
    throw problemError("not-found", say("noFinding", { key, model, rule }));
  }
}
