import { refsIn } from "#formats";
import { type Edge, type Graph, hasMoved, isA, isEntity, roleOf, type Transition } from "#model";

/** What the resources that a commit touched belong to. */
export interface ResourceUsers {
  /** The attributes by which entities reach them. */
  readonly edges: Edge[];
  /** Those that stay and read differently, in themselves or in what they refer to. */
  readonly altered: Set<number>;
  /** One that is the whole model's, or no entity's. */
  stray?: number;
}

const MODEL_WIDE = ["IfcUnitAssignment", "IfcRepresentationContext"];

export function usersOfResources(transition: Transition): ResourceUsers {
  const { before, after, touched } = transition;
  const users: ResourceUsers = { edges: [], altered: new Set() };
  const [present, deleted]: number[][] = [[], []];
  touched.forEach(({ kind }, id) => {
    if (!isEntity(before, id) && !isEntity(after, id)) (kind === "deleted" ? deleted : present).push(id);
  });
  if (present.length > 0) climb(transition, after, present, users);
  if (deleted.length > 0) climb(transition, before, deleted, users);
  return users;
}

/** Follows the references up from `seeds` to the entities, and then back down to see that each seed has one. */
function climb(transition: Transition, graph: Graph, seeds: readonly number[], users: ResourceUsers): void {
  const { before, after } = transition;
  const stays = (id: number): boolean => before.has(id) && after.has(id);
  const below = new Map<number, number[]>(seeds.map((id) => [id, []]));
  const owned = new Set<number>();
  for (const id of below.keys()) {
    const link = (user: number): void => {
      if (isEntity(graph, user)) owned.add(id);
      else if (!below.get(user)?.push(id)) below.set(user, [id]);
    };
    if (stays(id)) users.altered.add(id);
    if (MODEL_WIDE.some((name) => isA(graph, id, name)) || (stays(id) && isA(graph, id, "IfcOwnerHistory"))) {
      users.stray ??= id;
      continue;
    }
    for (const described of describedBy(transition, graph, id, users)) {
      // What left a layer may be gone, and is then judged as a deleted resource.
      if (graph.has(described)) link(described);
      else owned.add(id);
      if (isEntity(graph, described)) users.stray ??= id;
    }
    for (const edge of graph.referrers(id)) {
      const role = roleOf(graph, edge);
      if (role === "describes") continue;
      if (role === "isPlacedBy" && stays(edge.source) && !hasMoved({ before, graph: after }, edge.source)) continue;
      link(edge.source);
      if (isEntity(graph, edge.source)) users.edges.push(edge);
    }
  }
  for (const id of owned) for (const part of below.get(id) ?? []) owned.add(part);
  users.stray ??= seeds.find((id) => !owned.has(id));
}

/** What a style or a layer is on. A layer that only gains or loses members leaves its others alone. */
function describedBy({ before, after, touched }: Transition, graph: Graph, id: number, users: ResourceUsers): number[] {
  const touch = touched.get(id);
  for (const { index } of graph.classOf(id)?.attributes ?? []) {
    if (roleOf(graph, { source: id, attribute: index }) !== "describes") continue;
    const [was, is] = [before, after].map((each) => () => (each.has(id) ? refsIn(each.attribute(id, index)) : []));
    const delta = touch?.members.get(index);
    if (graph.memberCount(id, index) === undefined || !before.has(id) || !after.has(id)) {
      return [...was(), ...is()];
    }
    const others = [...(touch?.attributes ?? []), ...(touch?.members.keys() ?? [])].some((each) => each !== index);
    if (touch?.kind !== "edited" || others) users.stray ??= id;
    else if (delta) return [...delta.added, ...delta.removed];
    else {
      const [old, now] = [new Set(was()), new Set(is())];
      return [...old, ...now].filter((member) => old.has(member) !== now.has(member));
    }
  }
  return [];
}
