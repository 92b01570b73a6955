import { say } from "#messages/shape-rules";
import { equal } from "../../engine/logic.ts";
import type { Test } from "../../engine/rule.ts";
import { DIM, dimOf } from "../dim.ts";

export const hasDim = (attribute: string, wanted: number): Test => ({
  reads: [[attribute, DIM]],
  check(self) {
    const dim = dimOf(self, attribute);
    if (equal(dim, wanted) === false) return say("dimension", { attribute, dim, wanted });
  },
});

export const sameDim = (one: string, other: string): Test => ({
  reads: [
    [one, DIM],
    [other, DIM],
  ],
  check(self) {
    const [dim, otherDim] = [dimOf(self, one), dimOf(self, other)];
    if (equal(dim, otherDim) === false) return say("dimensionsDiffer", { one, dim, other, otherDim });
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
    if (odd) return say("memberDimension", { attribute, label: odd.label, dim: odd.derive(DIM), wanted: dim });
  },
});
