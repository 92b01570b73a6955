import type { Clash, ClashEvent, ClashList } from "#protocol";
import { plural, some } from "./output.ts";

type Pair = Pick<Clash, "a" | "b" | "kind" | "depth" | "point"> & Partial<Pick<Clash, "id" | "status">>;

function describeElement({ model, key, type, name, storey }: Clash["a"]): string {
  return `${model}: ${type}${name ? ` ${JSON.stringify(name)}` : ""} ${key}${storey ? ` (${storey})` : ""}`;
}

export function describeClash({ id, status, a, b, kind, depth, point }: Pair): string[] {
  const measure = `${kind}${kind === "clearance" ? " missed by" : ","} ${Number((depth * 1000).toFixed(1))} mm`;
  const place = point.map((each) => each.toFixed(3)).join(", ");
  return [
    `  ${[id, status, `${measure}, at ${place}`].filter(Boolean).join("  ")}`,
    ...[a, b].map((element) => `    ${describeElement(element)}`),
  ];
}

export function describeClashEvent({ kind, time, user, model, revision, reason }: ClashEvent): string {
  const cause = revision === undefined ? "" : `, in revision ${revision} of ${model}`;
  const what = kind === "found" && user ? "caused" : kind;
  return `  ${time}  ${what}${user ? ` by ${user}` : ""}${cause}${reason ? `: ${JSON.stringify(reason)}` : ""}`;
}

export function describeClashList(
  test: string,
  { clashes, groups, current, untested, warnings = [] }: ClashList,
  most: number,
): string[] {
  const counts = (["open", "accepted", "ended"] as const)
    .map((status) => [clashes.filter((clash) => clash.status === status).length, status])
    .flatMap(([count, status]) => (count ? `${count} ${status}` : []));
  const byId = new Map(clashes.map((clash) => [clash.id, clash]));
  const describeGroup = ({ label, clashes: ids }: NonNullable<typeof groups>[number]): string[] => [
    `${label ?? "No name"} (${ids.length})`,
    ...some(
      ids.flatMap((id) => byId.get(id) ?? []),
      most,
      describeClash,
    ),
  ];
  return [
    `${test}: ${counts.join(", ") || (current ? "no clashes" : "no clashes so far")}`,
    ...(groups ? some(groups, most, describeGroup) : some(clashes, most, describeClash)),
    ...(untested.length > 0 ? [`${plural(untested.length, "element")} could not be meshed, and may clash too:`] : []),
    ...some(untested, most, ({ model, key, reason }) => [`  ${model}: ${key} (${reason})`]),
    ...warnings,
    ...(current ? [] : ["The newest commits are not tested yet. --wait waits for them."]),
  ];
}
