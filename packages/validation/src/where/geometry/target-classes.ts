import type { Test } from "../../engine/rule.ts";

/** TYPEOF of nothing is empty, so a missing target breaks it too. */
export const refersTo = (attribute: string, ...classes: string[]): Test => ({
  check(self) {
    const target = self.one(attribute);
    if (!target?.is(...classes))
      return `its ${attribute} is ${target?.label ?? "missing"}, and must be an ${classes.join(" or ")}`;
  },
});

export const neverRefersTo = (attribute: string, className: string): Test => ({
  check(self) {
    const target = self.one(attribute);
    if (target?.is(className)) return `its ${attribute} is ${target.label}, and must not be an ${className}`;
  },
});
