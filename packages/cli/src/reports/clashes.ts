import type { Clash, ClashEvent, ClashList } from "#protocol";
import { some } from "../output.ts";
import { t } from "../texts/issues.ts";
import { translated } from "../texts/language.ts";
import { term } from "../texts/terms.ts";

type Pair = Pick<Clash, "a" | "b" | "kind" | "depth" | "point"> & Partial<Pick<Clash, "id" | "status">>;

const clashStatus = (status: string): string => (status === "open" ? t("openClash") : term(status));

function describeElement({ model, key, type, name, storey }: Clash["a"]): string {
  return `${model}: ${type}${name ? ` ${JSON.stringify(name)}` : ""} ${key}${storey ? ` (${storey})` : ""}`;
}

export function describeClash({ id, status, a, b, kind, depth, point }: Pair): string[] {
  const mm = Number((depth * 1000).toFixed(1));
  const measure = kind === "clearance" ? t("clearanceMissed", { mm }) : t("overlap", { kind: term(kind), mm });
  const place = point.map((each) => each.toFixed(3)).join(", ");
  return [
    `  ${[id, status && clashStatus(status), t("measuredAt", { measure, place })].filter(Boolean).join("  ")}`,
    ...[a, b].map((element) => `    ${describeElement(element)}`),
  ];
}

export function describeClashEvent({ kind, time, user, model, revision, reason }: ClashEvent): string {
  const cause = revision === undefined ? "" : t("inRevision", { revision, model });
  const what = kind === "found" && user ? term("caused") : term(kind);
  return `  ${time}  ${what}${user ? t("byUser", { user }) : ""}${cause}${reason ? `: ${JSON.stringify(reason)}` : ""}`;
}

export function describeClashList(
  test: string,
  { clashes, groups, current, untested, warnings = [] }: ClashList,
  most: number,
): string[] {
  const counts = (["open", "accepted", "ended"] as const)
    .map((status) => [clashes.filter((clash) => clash.status === status).length, status])
    .flatMap(([count, status]) => (count ? `${count} ${clashStatus(String(status))}` : []));
  const byId = new Map(clashes.map((clash) => [clash.id, clash]));
  const describeGroup = ({ label, clashes: ids }: NonNullable<typeof groups>[number]): string[] => [
    `${label ?? t("noName")} (${ids.length})`,
    ...some(
      ids.flatMap((id) => byId.get(id) ?? []),
      most,
      describeClash,
    ),
  ];
  return [
    `${test}: ${counts.join(", ") || (current ? t("noClashes") : t("noClashesYet"))}`,
    ...(groups ? some(groups, most, describeGroup) : some(clashes, most, describeClash)),
    ...(untested.length > 0 ? [t("unmeshedMayClash", { n: untested.length })] : []),
    ...some(untested, most, ({ model, key, reason }) => [`  ${model}: ${key} (${translated(reason)})`]),
    ...warnings,
    ...(current ? [] : [t("notTestedYet")]),
  ];
}
