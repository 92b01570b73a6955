import {
  type Change,
  type Commit,
  type HistoryRow,
  inMetres,
  type LogContext,
  type Movement,
  metresPerUnitAt,
  type Path,
  type Reversal,
  revertTarget,
  shorten,
  splitMovement,
} from "#protocol";
import { t } from "../texts/history.ts";
import { term } from "../texts/terms.ts";

export const CHANGES_SHOWN = 20;
const FINDINGS_SHOWN = 5;
const VALUE_CHARACTERS = 80;

export function describeCommit(commit: Commit, lengthUnits: LogContext["lengthUnits"], reversal?: Reversal): string[] {
  const { revision, time, user, message, changes, omittedChanges = 0, findings } = commit;
  const metresPerUnit = metresPerUnitAt(lengthUnits, revision);
  const rest = Math.max(0, changes.length - CHANGES_SHOWN) + omittedChanges;
  return [
    t("commitHeading", { revision, time, user, message }).trimEnd(),
    ...describeReverts(commit, reversal),
    ...changes.slice(0, CHANGES_SHOWN).flatMap((change) => describeChange(change, { metresPerUnit })),
    ...(rest > 0 ? [t("moreChanges", { rest })] : []),
    ...describeFindings(findings, "added"),
    ...describeFindings(findings, "fixed"),
  ];
}

export function describeRow(
  { commit, parts }: HistoryRow,
  lengthUnits: LogContext["lengthUnits"],
  reversals: ReadonlyMap<number, Reversal>,
): string[] {
  const [heading, ...rest] = describeCommit(commit, lengthUnits, reversals.get(commit.revision));
  if (parts.length === 1) return [heading, ...rest];
  const typed = t("typed", { n: parts.length, revision: parts[0].revision });
  const reverted = parts.slice(0, -1).flatMap((part) => {
    return describeReverts(part, reversals.get(part.revision)).map((line) =>
      t("revisionWas", { revision: part.revision, line: line.trim() }),
    );
  });
  return [heading, typed, ...reverted, ...rest];
}

function describeReverts(commit: Commit, reversal: Reversal | undefined): string[] {
  const target = revertTarget(commit);
  const restored = reversal?.restoredIn === undefined ? "" : t("restoredIn", { restoredIn: reversal.restoredIn });
  const from = commit.note?.revertsFrom;
  const what = from ? t("typingOf", { from: String(from), target }) : t("revertTarget", { target });
  return [
    ...(target === undefined ? [] : [t("reverts", { what })]),
    ...(reversal ? [t("revertedIn", { revertedIn: reversal.revertedIn, restored })] : []),
  ];
}

function describeFindings(delta: Commit["findings"], side: "added" | "fixed"): string[] {
  const shown = delta[side].slice(0, FINDINGS_SHOWN);
  const rest = delta[side].length + (delta.omitted?.[side] ?? 0) - shown.length;
  return [
    ...shown.map(({ severity, rule, message }) => `  ${term(side)} ${term(severity)} ${rule}: ${message}`),
    ...(rest > 0 ? [t("moreFindings", { rest, side })] : []),
  ];
}

/** A step is empty where the file gives no name, as for a classification without a system. */
export const fieldName = (path: Path): string => path.filter((step) => step !== "").join(".");

export function describeChange(
  { changeAction, type, key, fields }: Change,
  { metresPerUnit }: { metresPerUnit?: number } = {},
): string[] {
  const { movement, rest } = splitMovement(changeAction === "MODIFIED" ? fields : []);
  const edits = rest.map((field) => {
    const values =
      "added" in field
        ? t("members", { added: members(field.added), removed: members(field.removed) })
        : `${brief(field.before)} -> ${brief(field.after)}`;
    return `    ${fieldName(field.path)}: ${values}`;
  });
  return [`  ${term(changeAction)} ${type} ${key}`, ...describeMovement(movement, metresPerUnit), ...edits];
}

/** Names, as of documents, are told. References are counted. */
function members(values: readonly unknown[]): string {
  return values.length > 0 && values.every((value) => typeof value === "string")
    ? brief(values)
    : String(values.length);
}

function describeMovement({ distance, degrees, reparented }: Movement, metresPerUnit?: number): string[] {
  const lines: string[] = [];
  if (distance) {
    lines.push(
      t("moved", {
        distance: metresPerUnit ? `${inMetres(distance, metresPerUnit)} m` : t("inModelUnit", { distance }),
      }),
    );
  }
  if (degrees) lines.push(t("turned", { degrees }));
  if (reparented) lines.push(t("reparented"));
  return lines;
}

export function brief(value: unknown, most = VALUE_CHARACTERS): string {
  return shorten(JSON.stringify(value), most);
}
