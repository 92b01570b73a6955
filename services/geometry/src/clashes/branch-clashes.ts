import { inSlices } from "#formats";
import { say } from "#messages/geometry";
import { type BranchClashes, type PlacedElement, ProblemError } from "#protocol";
import type { BranchQuestion } from "#store";
import { pairKey } from "#store";
import type { Engine } from "../engine.ts";
import { type FoundClash, summaryOf } from "./clash-set.ts";
import { modelNamesOf, withModelNames } from "./describe.ts";
import { newId, withNewKeys } from "./differences.ts";
import { type FollowedModel, isSame } from "./followed-model.ts";
import type { ProjectFollower } from "./project-follower.ts";
import { changesFor, type ElementChanges, type LocatedElement, locate, selectedOf } from "./tested-element.ts";

export interface BranchChanges extends ElementChanges<LocatedElement> {
  /** By the former key. */
  readonly keys: ReadonlyMap<string, string>;
}

/** What a branch did to the tested elements since its base, laid over the model as it is now. */
export async function branchChangesOf(
  engine: Engine,
  main: FollowedModel,
  { branch, revision, base, leftOut }: BranchQuestion,
): Promise<BranchChanges> {
  const where = [...main.queries];
  const read = async (at: number, of?: string) => {
    const bodies = await engine.bodies(main.id, { branch: of, at });
    const facts = await bodies.handle.call("clashFacts", { at, where });
    return { bodies, placed: bodies.elements, facts: new Map(facts.elements.map((each) => [each.key, each])) };
  };
  const [before, after] = [await read(base), await read(revision, branch)];
  const stays = new Set(leftOut);
  const removed = [...before.facts.keys()].filter((key) => !after.facts.has(key) && !stays.has(key));
  const formerKeys = new Map(removed.map((key) => [before.facts.get(key)?.instance, key]));
  const keys = new Map<string, string>();
  const wanted = [...after.facts.values()].flatMap((facts) => {
    const { key, instance } = facts;
    const former = formerKeys.get(instance) ?? key;
    const [was, is, now] = [before.placed.get(former), after.placed.get(key), main.bodies.elements.get(former)];
    if (!is || stays.has(key) || (isSame(was, is) && isSame(before.facts.get(key), facts))) return [];
    if (former !== key) keys.set(former, key);
    // The model's own move or new shape stands where the branch made none.
    const matrix = now && isSame(was?.matrix, is.matrix) ? now.matrix : is.matrix;
    const mains = now && was?.shape === is.shape ? now : undefined;
    return [{ facts, mains, placed: { ...is, matrix, shape: mains?.shape ?? is.shape } satisfies PlacedElement }];
  });
  const ofMain = await main.bodies.bodiesOf(wanted.flatMap(({ mains }) => mains?.key ?? []));
  const ofBranch = await after.bodies.bodiesOf(wanted.flatMap(({ mains, placed }) => (mains ? [] : placed.key)));
  const changed = wanted.map(({ facts, mains, placed }) =>
    locate(
      main.id,
      selectedOf(facts, where),
      placed,
      main.frame,
      mains ? ofMain.get(mains.key) : ofBranch.get(placed.key),
    ),
  );
  return { model: main.id, changed, removed, keys };
}

/** The clashes that these changes would add and end, in all of a project's tests. */
export async function clashesOfBranch(
  { catalog }: Engine,
  project: string,
  { runs, models }: ProjectFollower,
  changes: BranchChanges,
): Promise<BranchClashes> {
  const clashes: BranchClashes = { added: [], ended: [] };
  const gaps: string[] = [];
  const unmeshed = changes.changed.filter(({ reason }) => reason !== undefined).length;
  if (unmeshed > 0) gaps.push(say("unmeshed", { n: unmeshed }));
  for (const { recorded, definition, set, failure } of runs.values()) {
    const names = modelNamesOf(catalog, project, recorded);
    const pairOf = ({ a, b }: Pick<FoundClash, "a" | "b">): string => pairKey(a, b);
    const describe = (clash: FoundClash): BranchClashes["added"][number] => {
      const id = recorded.byPair.get(pairOf(clash))?.clash.id ?? newId(recorded, pairOf(clash));
      return { ...withModelNames(summaryOf(id, clash), names), test: recorded.name };
    };
    try {
      if (!set) throw failure;
      const sided = changesFor(definition, models.get(changes.model)?.archived ?? false, changes);
      const { before, after } = await inSlices(set.rehearse(sided));
      const rekeyed = (clash: FoundClash): string => pairOf(withNewKeys(clash, changes));
      const [were, are] = [new Set(before.map(rekeyed)), new Set(after.map(pairOf))];
      clashes.added.push(...after.filter((clash) => !were.has(pairOf(clash))).map(describe));
      clashes.ended.push(...before.filter((clash) => !are.has(rekeyed(clash))).map(describe));
    } catch (error) {
      if (!(error instanceof ProblemError)) throw error;
      gaps.push(`${recorded.name}: ${error.message}`);
    }
  }
  return gaps.length > 0 ? { ...clashes, incomplete: gaps.join(" ") } : clashes;
}
