import type { Conflict, Problem, PushRemarks } from "#protocol";
import { some } from "../output.ts";
import { t } from "../texts/merging.ts";
import { term } from "../texts/terms.ts";
import { brief, fieldName } from "./commits.ts";
import { describeMatch, doubtfulFirst } from "./review.ts";

const VALUE_CHARACTERS = 400;

const advices = (): Readonly<Record<string, string>> => ({
  conflict: t("preferAdvice"),
  invalid: t("mendFile"),
  "mass-delete": t("massDeleteAdvice"),
});

export function describeRemarks(remarks: PushRemarks, most: number): string[] {
  const {
    settled = [],
    matches = [],
    attachments = [],
    skippedAttachments = [],
    convertedUnits = [],
    unapplied = [],
    packageFindings = [],
  } = remarks;
  const reverts = new Set(unapplied.filter(({ cause }) => cause === "reverted").map(({ revision }) => revision));
  return [
    ...some(doubtfulFirst(matches), most, describeMatch),
    ...some(settled, most, (conflict) => [
      ...describeConflict(conflict),
      t("settledByPolicy", { owner: conflict.owner }),
    ]),
    ...some(attachments, most, ({ name, action }) => [
      t("attachmentAction", { name: JSON.stringify(name), action: term(action) }),
    ]),
    ...some(skippedAttachments, most, (name) => [t("attachmentNotStored", { name: JSON.stringify(name) })]),
    ...convertedUnits.map(({ kind, file, model }) => t("unitsConverted", { kind, file, model })),
    ...some(packageFindings, most, ({ severity, rule, message }) => [
      t("packageFinding", { severity: term(severity), rule, message }),
    ]),
    ...some(unapplied, most, ({ message }) => [t("differs", { message })]),
    ...(reverts.size > 0 ? [t("bringBack", { revisions: [...reverts].join(t("bothOf")) })] : []),
  ];
}

export function describeRefusal(
  { code, detail, conflicts = [], findings = [], choices = [], models = [] }: Problem,
  most: number,
  advice = advices(),
): string[] {
  return [
    detail,
    ...some(conflicts, most, describeConflict),
    ...some(findings, most, ({ severity, rule, globalId, message }) => [
      `  ${term(severity)} ${rule}${globalId ? t("onElement", { globalId }) : ""}: ${message}`,
    ]),
    ...choices.flatMap(({ base, reason }) => [`  --base ${base}`, `      ${reason}`]),
    ...models.map((name) => `  --package-model ${JSON.stringify(name)}`),
    ...(advice[code] ? [advice[code]] : []),
  ];
}

export function describeConflict({
  type,
  key,
  name,
  path,
  base,
  theirs,
  yours,
  user,
  revision,
  lost,
}: Conflict): string[] {
  const heading =
    `  ${t("conflictMark")} ${type} ${key} ${fieldName(path)}`.trimEnd() + (name ? ` (${JSON.stringify(name)})` : "");
  if (lost) {
    const who = user ? t("changedBy", { user, revision }) : "";
    return [
      heading,
      yours === null ? t("deletedInFile", { who }) : t("deletedOnServer", { who }),
      ...lost.map((field) =>
        t("deletingLoses", { path: fieldName(field.path), value: brief(field.after, VALUE_CHARACTERS) }),
      ),
    ];
  }
  return [
    heading,
    t("baseValue", { value: brief(base ?? null, VALUE_CHARACTERS) }),
    t("serverValue", { value: brief(theirs, VALUE_CHARACTERS), who: user ? t("changedBy", { user, revision }) : "" }),
    t("fileValue", { value: brief(yours, VALUE_CHARACTERS) }),
  ];
}
