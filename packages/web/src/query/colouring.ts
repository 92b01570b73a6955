import { type Signal, signal } from "@preact/signals";
import type { Workspace } from "../workspace/workspace.ts";

/** None is the selection's blue. */
const PALETTE = ["#e0483e", "#2fa35b", "#f0a020", "#9b4fd1", "#18b0b8", "#e75fae", "#a8b820", "#8a5a34"];

export interface ColourRule {
  readonly id: number;
  readonly where: string;
  readonly colour: string;
}

/** How the user wants the 3D view coloured. */
export interface ColourScheme {
  readonly by: "queries" | "column";
  readonly rules: readonly ColourRule[];
  readonly column: string;
  /** The entities that are coloured by the column. */
  readonly where: string;
}

export interface ColourGroup {
  readonly colour: string;
  readonly keys: readonly string[];
}

interface Colouring {
  readonly scheme: Signal<ColourScheme | undefined>;
  /** What the scheme comes to in the model. An entity has the colour of its first group. */
  readonly groups: Signal<readonly ColourGroup[] | undefined>;
}

export const BLANK_SCHEME: ColourScheme = { by: "column", rules: [], column: "", where: "IfcElement" };

const colourings = new WeakMap<Workspace, Colouring>();

export function colouringOf(workspace: Workspace): Colouring {
  const colouring = colourings.get(workspace) ?? { scheme: signal(), groups: signal() };
  colourings.set(workspace, colouring);
  return colouring;
}

/** Past the palette, hues lie the golden angle apart, which keeps neighbours unlike. */
export const nthColour = (n: number): string => PALETTE[n] ?? `hsl(${(n * 137.5) % 360} 60% ${40 + (n % 3) * 12}%)`;

export function withRule(scheme: ColourScheme, where: string): ColourScheme {
  const { rules } = scheme;
  if (rules.some((rule) => rule.where === where)) return { ...scheme, by: "queries" };
  const id = (rules.at(-1)?.id ?? -1) + 1;
  const colour = PALETTE.find((each) => rules.every((rule) => rule.colour !== each)) ?? PALETTE[id % PALETTE.length];
  return { ...scheme, by: "queries", rules: [...rules, { id, where, colour }] };
}
