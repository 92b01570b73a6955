import type { Test } from "../../engine/rule.ts";
import { show } from "../../wording.ts";

export const either = (names: readonly string[]): string =>
  names.length > 1 ? `${names.slice(0, -1).join(", ")} or ${names.at(-1)}` : names[0];

export const needsOneOf = (...attributes: string[]): Test => ({
  check(self) {
    if (!attributes.some((name) => self.has(name))) return `has no ${either(attributes)}, and needs at least one`;
  },
});

export const namedIfUserDefined = (attribute: string, name: string): Test => ({
  check(self) {
    if (self.item(attribute) === "USERDEFINED" && !self.has(name))
      return `has ${attribute} USERDEFINED, so it needs a ${name}`;
  },
});

export const within = (attribute: string, min: number, max: number = Infinity): Test => ({
  check(self) {
    const value = self.number(attribute);
    if (value !== undefined && (value < min || value > max))
      return `its ${attribute} is ${value}, and must be ${max === Infinity ? `at least ${min}` : `from ${min} to ${max}`}`;
  },
});

export const textAmong = (attribute: string, allowed: readonly string[]): Test => ({
  check(self) {
    const text = self.text(attribute);
    if (text !== undefined && !allowed.includes(text))
      return `its ${attribute} is ${show(text)}, and must be ${either(allowed.map(show))}`;
  },
});

export const membersAre = (attribute: string, classes: readonly string[]): Test => ({
  each: attribute,
  check(_, member) {
    if (!member.is(...classes)) return `has ${member.label} in ${attribute}, where each must be an ${either(classes)}`;
  },
});

export const notOwnMember = (attribute: string): Test => ({
  each: attribute,
  check(self, member) {
    if (member.id === self.id) return `is among its own ${attribute}, and must be taken out`;
  },
});

export const sameSize = (first: string, second: string): Test => ({
  check(self) {
    const [a, b] = [self.count(first), self.count(second)];
    if (a !== undefined && b !== undefined && a !== b)
      return `has ${a} ${first} and ${b} ${second}, and needs as many of one as of the other`;
  },
});
