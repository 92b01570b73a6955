import { type Body, BoxIndex, boxOf, type ClashLimits, findClash, multiply } from "#geometry";
import type { MeshPool } from "#mesh-pool";
import { georeferenceOf, meantToTouch, projectFrames } from "#model";
import type { Clash, ClashList, PlacedElement } from "#protocol";
import type { ElementFacts } from "#query";
import type { ClashFile, Selection } from "./clash-file.ts";
import { ShapeQueue } from "./shape-queue.ts";
import { roughBoxes, withinReach } from "./within-reach.ts";

export interface FileClashes {
  /** Deepest first. */
  readonly clashes: Pick<Clash, "a" | "b" | "kind" | "depth" | "point">[];
  readonly untested: ClashList["untested"];
}

interface Meshed {
  readonly facts: ElementFacts;
  readonly body: Body;
}

export async function findFileClashes(
  a: Selection,
  b: Selection,
  pool: MeshPool,
  options: ClashLimits & { readonly includeJoined?: boolean },
): Promise<FileClashes> {
  const clashes: FileClashes["clashes"] = [];
  if (a.elements.length === 0 || b.elements.length === 0) return { clashes, untested: [] };
  const frames = projectFrames([a, b].map(({ file }) => georeferenceOf(file.state.graph)));
  const clearance = options.clearance ?? 0;
  const counts = (one: ElementFacts, other: ElementFacts): boolean =>
    a.file !== b.file || (one.key !== other.key && (options.includeJoined === true || !meantToTouch(one, other)));
  const rough = [roughBoxes(a, frames[0]), roughBoxes(b, frames[1])];
  const untested = new Map<string, FileClashes["untested"][number]>();
  const queue = new ShapeQueue(pool);
  const placed: Map<number, PlacedElement>[] = [];
  for (const [at, { file }] of [a, b].entries()) {
    const elements = withinReach(rough[at], rough[1 - at], clearance, counts);
    placed.push(
      await queue.add(
        file.state,
        elements.map(({ instance }) => instance),
      ),
    );
  }
  await queue.finished();
  const sides = [a, b].map(({ file, elements }, at) =>
    elements.flatMap((facts): Meshed[] => {
      const element = placed[at].get(facts.instance);
      if (!element) return [];
      const parts = queue.partsOf(element.shape);
      if (typeof parts !== "string") return [{ facts, body: { parts, matrix: multiply(frames[at], element.matrix) } }];
      untested.set(`${file.name} ${facts.key}`, { model: file.name, key: facts.key, reason: parts });
      return [];
    }),
  );

  const index = new BoxIndex<Meshed>();
  for (const element of sides[1]) index.set(element, boxOf(element.body));
  const [inA, inB] = sides.map((side) => new Set(side.map(({ facts }) => facts.key)));
  const testedTheOtherWay = (one: ElementFacts, other: ElementFacts): boolean =>
    a.file === b.file && one.key > other.key && inB.has(one.key) && inA.has(other.key);
  for (const { facts, body } of sides[0]) {
    for (const other of index.near(boxOf(body), clearance)) {
      if (!counts(facts, other.facts) || testedTheOtherWay(facts, other.facts)) continue;
      const contact = findClash(body, other.body, options);
      if (contact)
        clashes.push({ a: named(a.file, facts), b: named(b.file, other.facts), ...contact, point: [...contact.point] });
    }
  }
  clashes.sort((x, y) => y.depth - x.depth || (`${x.a.key} ${x.b.key}` < `${y.a.key} ${y.b.key}` ? -1 : 1));
  return { clashes, untested: [...untested].sort(([x], [y]) => (x < y ? -1 : 1)).map(([, element]) => element) };
}

function named({ name: model }: ClashFile, { key, type, name, storey }: ElementFacts): Clash["a"] {
  return { model, key, type, name, storey };
}
