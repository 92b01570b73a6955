import { type Change, type Commit, shorten } from "#protocol";
import { plural } from "./output.ts";

const CHANGES_SHOWN = 20;
const FINDINGS_SHOWN = 5;
const VALUE_CHARACTERS = 80;

export function describeCommit({ revision, time, user, message, changes, findings }: Commit): string[] {
  const rest = changes.length - CHANGES_SHOWN;
  return [
    `Revision ${revision}  ${time}  ${user}  ${message}`.trimEnd(),
    ...changes.slice(0, CHANGES_SHOWN).flatMap(describeChange),
    ...(rest > 0 ? [`  and ${plural(rest, "more change")}`] : []),
    ...describeFindings(findings, "added"),
    ...describeFindings(findings, "fixed"),
  ];
}

function describeFindings(delta: Commit["findings"], side: "added" | "fixed"): string[] {
  const shown = delta[side].slice(0, FINDINGS_SHOWN);
  const rest = delta[side].length + (delta.omitted?.[side] ?? 0) - shown.length;
  return [
    ...shown.map(({ severity, rule, message }) => `  ${side} ${severity} ${rule}: ${message}`),
    ...(rest > 0 ? [`  and ${plural(rest, "more finding")} ${side}`] : []),
  ];
}

export function describeChange({ changeAction, type, key, fields }: Change): string[] {
  const edits = (changeAction === "MODIFIED" ? fields : []).map((field) => {
    const values =
      "added" in field
        ? `${field.added.length} added, ${field.removed.length} removed`
        : `${brief(field.before)} -> ${brief(field.after)}`;
    return `    ${field.path.join(".")}: ${values}`;
  });
  return [`  ${changeAction} ${type} ${key}`, ...edits];
}

export function brief(value: unknown, most = VALUE_CHARACTERS): string {
  return shorten(JSON.stringify(value), most);
}
