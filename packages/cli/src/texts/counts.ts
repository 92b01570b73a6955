import { defineTexts } from "./language.ts";

export const t = defineTexts({
  change: ["{n} {n, plural, one {change} other {changes}}", "{n} 处变更"],
  row: ["{n} {n, plural, one {row} other {rows}}", "{n} 行"],
  element: ["{n} {n, plural, one {element} other {elements}}", "{n} 个构件"],
  finding: ["{n} {n, plural, one {finding} other {findings}}", "{n} 个检查结果"],
  error: ["{n} {n, plural, one {error} other {errors}}", "{n} 个错误"],
  warning: ["{n} {n, plural, one {warning} other {warnings}}", "{n} 个警告"],
  note: ["{n} {n, plural, one {note} other {notes}}", "{n} 个提示"],
});

export const counted = (n: number, noun: keyof typeof t.catalogue): string => t(noun, { n });
