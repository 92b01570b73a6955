import type { Test } from "../../engine/rule.ts";

export function mustNotBe(attribute: string, className: string, fix: string): Test {
  return {
    check(self) {
      const target = self.one(attribute);
      if (target?.is(className)) return `its ${attribute} is ${target.label}, which is not allowed: ${fix}`;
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
