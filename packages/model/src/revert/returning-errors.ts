import type { Finding } from "#protocol";
import type { Context } from "../commit/conclude.ts";
import type { Touch } from "../graph.ts";
import type { Restorer } from "./restorer.ts";
import type { Reversal } from "./reversal.ts";

/** An error that the commit did away with, or only lessened, is not new when it comes back. */
export function newErrors(errors: Finding[], reversal: Reversal, restorer: Restorer, { check }: Context): Finding[] {
  const { was, made, touched, draft } = reversal;
  const oldNumber = ({ instance }: Finding): number | null =>
    instance === null ? null : (restorer.sourceOf(instance) ?? draft.origins.get(instance) ?? instance);

  const unexplainedBy = (touches: Iterable<[number, Touch]>): Finding[] => {
    const allowance = new Map<string, number>();
    const backwards = { before: made, after: was, touched: reversed(touches), origins: new Map() };
    for (const { rule, instance } of check(backwards).added) {
      allowance.set(`${rule} ${instance}`, (allowance.get(`${rule} ${instance}`) ?? 0) + 1);
    }
    return errors.filter((error) => {
      const name = `${error.rule} ${oldNumber(error)}`;
      const left = allowance.get(name) ?? 0;
      allowance.set(name, left - 1);
      return left <= 0;
    });
  };

  // Most come back with the instance that had them, and looking at those few spares a check of the whole commit.
  const faulty = new Set(errors.map(oldNumber));
  const deleted = [...faulty].flatMap((id): [number, Touch][] => {
    const touch = id === null ? undefined : touched.get(id);
    return id !== null && touch?.kind === "deleted" ? [[id, touch]] : [];
  });
  return deleted.length === faulty.size && unexplainedBy(deleted).length === 0 ? [] : unexplainedBy(touched);
}

function reversed(touches: Iterable<[number, Touch]>): Map<number, Touch> {
  const opposite = ({ kind, attributes, members }: Touch): Touch => ({
    kind: kind === "created" ? "deleted" : kind === "deleted" ? "created" : kind,
    attributes,
    members:
      members.size === 0
        ? members
        : new Map([...members].map(([index, { added, removed }]) => [index, { added: removed, removed: added }])),
  });
  const result = new Map<number, Touch>();
  for (const [id, touch] of touches) result.set(id, opposite(touch));
  return result;
}
