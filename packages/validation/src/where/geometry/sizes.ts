import { say } from "#messages/shape-rules";
import { atMost, equal } from "../../engine/logic.ts";
import type { Test } from "../../engine/rule.ts";

/** The first of these attributes that has a value counts. */
export const positive = (...attributes: string[]): Test => ({
  check(self) {
    const attribute = attributes.find((name) => self.has(name));
    const value = attribute === undefined ? undefined : self.number(attribute);
    if (atMost(value, 0)) return say("notPositive", { attribute, value });
  },
});

export const smallerThan = (small: string, large: string): Test => ({
  check(self) {
    const [value, limit] = [self.number(small), self.number(large)];
    if (atMost(limit, value)) return say("notSmaller", { small, value, large, limit });
  },
});

export const sameCount = (one: string, other: string): Test => ({
  check(self) {
    const [count, otherCount] = [self.count(one), self.count(other)];
    if (equal(count, otherCount) === false) return say("countsDiffer", { count, one, otherCount, other });
  },
});
