import { say } from "#messages/entity-rules";
import type { Test } from "../../engine/rule.ts";
import { show } from "../../wording.ts";

export const either = (names: readonly string[]): string =>
  names.length > 1 ? say("either", { names: names.slice(0, -1).join(", "), last: names.at(-1) }) : names[0];

export const needsOneOf = (...attributes: string[]): Test => ({
  check(self) {
    if (!attributes.some((name) => self.has(name))) return say("needsOneOf", { Attributes: either(attributes) });
  },
});

export const namedIfUserDefined = (attribute: string, name: string): Test => ({
  check(self) {
    if (self.item(attribute) === "USERDEFINED" && !self.has(name)) return say("unnamedKind", { attribute, name });
  },
});

export const within = (attribute: string, min: number, max: number = Infinity): Test => ({
  check(self) {
    const value = self.number(attribute);
    if (value !== undefined && (value < min || value > max))
      return say("outOfRange", {
        attribute,
        value,
        Allowed: max === Infinity ? say("atLeast", { min }) : say("range", { min, max }),
      });
  },
});

export const textAmong = (attribute: string, allowed: readonly string[]): Test => ({
  check(self) {
    const text = self.text(attribute);
    if (text !== undefined && !allowed.includes(text))
      return say("textNotAllowed", { attribute, value: show(text), Allowed: either(allowed.map(show)) });
  },
});

export const membersAre = (attribute: string, classes: readonly string[]): Test => ({
  each: attribute,
  check(_, member) {
    if (!member.is(...classes)) return say("memberClass", { label: member.label, attribute, Classes: either(classes) });
  },
});

export const notOwnMember = (attribute: string): Test => ({
  each: attribute,
  check(self, member) {
    if (member.id === self.id) return say("ownMember", { attribute });
  },
});

export const sameSize = (first: string, second: string): Test => ({
  check(self) {
    const [a, b] = [self.count(first), self.count(second)];
    if (a !== undefined && b !== undefined && a !== b)
      return say("countsDiffer", { count: a, one: first, otherCount: b, other: second });
  },
});
