import { equal } from "../../engine/logic.ts";
import type { Test } from "../../engine/rule.ts";
import { DIM, dimOf } from "../dim.ts";

export const hasDim = (attribute: string, wanted: number): Test => ({
  reads: [[attribute, DIM]],
  check(self) {
    const dim = dimOf(self, attribute);
    if (equal(dim, wanted) === false) return `its ${attribute} is ${dim}D, and must be ${wanted}D`;
  },
});

export const sameDim = (one: string, other: string): Test => ({
  reads: [
    [one, DIM],
    [other, DIM],
  ],
  check(self) {
    const [dim, otherDim] = [dimOf(self, one), dimOf(self, other)];
    if (equal(dim, otherDim) === false)
      return `its ${one} is ${dim}D and its ${other} is ${otherDim}D, and they must be the same`;
  },
});

/** Each member is compared with the first, so `each` would miss a new first member. */
export const membersShareDim = (attribute: string): Test => ({
  reads: [[attribute, DIM]],
  check(self) {
    const members = self.all(attribute);
    const dim = members.at(0)?.derive(DIM);
    if (dim === undefined) return;
    const odd = members.find((member, at) => at > 0 && equal(member.derive(DIM), dim) === false);
    if (odd) return `in its ${attribute}, ${odd.label} is ${odd.derive(DIM)}D, and must be ${dim}D like the first`;
  },
});
