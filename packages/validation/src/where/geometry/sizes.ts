import { atMost, equal } from "../../engine/logic.ts";
import type { Test } from "../../engine/rule.ts";

/** The first of these attributes that has a value counts. */
export const positive = (...attributes: string[]): Test => ({
  check(self) {
    const attribute = attributes.find((name) => self.has(name));
    const value = attribute === undefined ? undefined : self.number(attribute);
    if (atMost(value, 0)) return `its ${attribute} is ${value}, and must be more than 0`;
  },
});

export const smallerThan = (small: string, large: string): Test => ({
  check(self) {
    const [value, limit] = [self.number(small), self.number(large)];
    if (atMost(limit, value)) return `its ${small} is ${value}, and must be less than its ${large} of ${limit}`;
  },
});

export const sameCount = (one: string, other: string): Test => ({
  check(self) {
    const [count, otherCount] = [self.count(one), self.count(other)];
    if (equal(count, otherCount) === false)
      return `has ${count} ${one} and ${otherCount} ${other}, and needs as many of one as of the other`;
  },
});
