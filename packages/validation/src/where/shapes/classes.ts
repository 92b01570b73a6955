import type { Test } from "../../engine/rule.ts";

/** TYPEOF of nothing is the empty set, so a missing value is of no class. */
export function mustBe(attribute: string, classes: readonly string[], { optional = false } = {}): Test {
  return {
    check(self) {
      const target = self.one(attribute);
      if (target ? target.is(...classes) : optional || self.has(attribute)) return;
      return `its ${attribute} is ${target?.label ?? "missing"}, and must be an ${classes.join(" or ")}`;
    },
  };
}

export function mustNotBe(attribute: string, className: string, fix: string): Test {
  return {
    check(self) {
      const target = self.one(attribute);
      if (target?.is(className)) return `its ${attribute} is ${target.label}, which is not allowed: ${fix}`;
    },
  };
}

export function eachMustBe(attribute: string, className: string): Test {
  return {
    each: attribute,
    check(_, member) {
      if (!member.is(className))
        return `has ${member.label} among its ${attribute}, which must each be an ${className}`;
    },
  };
}

export function noneMayBe(attribute: string, className: string, fix: string): Test {
  return {
    each: attribute,
    check(_, member) {
      if (member.is(className)) return `has ${member.label} among its ${attribute}, which is not allowed: ${fix}`;
    },
  };
}
