import { type Body, BoxIndex, boxOf, type ClashLimits, findClash, multiply } from "#geometry";
import type { MeshPool } from "#geometry-service";
import { georeferenceOf, meantToTouch, projectFrames } from "#model";
import type { Clash, ClashList } from "#protocol";
import type { ElementFacts } from "#query";
import type { ClashFile, Selection } from "./clash-file.ts";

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
  const untested = new Map<string, FileClashes["untested"][number]>();
  const sides: Meshed[][] = [];
  for (const [at, { file, elements }] of [a, b].entries()) {
    const bodies = await file.bodies(
      elements.map(({ instance }) => instance),
      pool,
    );
    sides.push(
      elements.flatMap((facts) => {
        const body = bodies.get(facts.instance) ?? "failed";
        if (typeof body !== "string") return [{ facts, body: { ...body, matrix: multiply(frames[at], body.matrix) } }];
        untested.set(`${file.name} ${facts.key}`, { model: file.name, key: facts.key, reason: body });
        return [];
      }),
    );
  }

  const index = new BoxIndex<Meshed>();
  for (const element of sides[1]) index.set(element, boxOf(element.body));
  const [inA, inB] = sides.map((side) => new Set(side.map(({ facts }) => facts.key)));
  const leftOut = (one: ElementFacts, other: ElementFacts): boolean => {
    if (a.file !== b.file) return false;
    const testedTheOtherWay = one.key > other.key && inB.has(one.key) && inA.has(other.key);
    return one.key === other.key || testedTheOtherWay || (!options.includeJoined && meantToTouch(one, other));
  };
  for (const { facts, body } of sides[0]) {
    for (const other of index.near(boxOf(body), options.clearance)) {
      const contact = leftOut(facts, other.facts) ? undefined : findClash(body, other.body, options);
      if (contact) clashes.push({ a: named(a.file, facts), b: named(b.file, other.facts), ...contact, point: [...contact.point] });
    }
  }
  clashes.sort((x, y) => y.depth - x.depth || (`${x.a.key} ${x.b.key}` < `${y.a.key} ${y.b.key}` ? -1 : 1));
  return { clashes, untested: [...untested.values()] };
}

function named({ name: model }: ClashFile, { key, type, name, storey }: ElementFacts): Clash["a"] {
  return { model, key, type, name, storey };
}
