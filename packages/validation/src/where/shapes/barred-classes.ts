import { say } from "#messages/shape-rules";
import type { Test } from "../../engine/rule.ts";

export function mustNotBe(attribute: string, className: string, fix: string): Test {
  return {
    check(self) {
      const target = self.one(attribute);
      if (target?.is(className)) return say("barred", { attribute, label: target.label, Fix: fix });
    },
  };
}

export function noneMayBe(attribute: string, className: string, fix: string): Test {
  return {
    each: attribute,
    check(_, member) {
      if (member.is(className)) return say("barredMember", { label: member.label, attribute, Fix: fix });
    },
  };
}
