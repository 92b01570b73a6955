import { type ColourGroup, colouringOf } from "../query/colouring.ts";
import { userColour } from "../ui/user-colours.ts";
import type { Workspace } from "../workspace/workspace.ts";
import type { Appearance, Body, Tint } from "./chunk.ts";
import type { DrawnModel } from "./drawn-model.ts";
import { focus } from "./focus.ts";
import { Look } from "./materials.ts";
import type { Stage } from "./stage.ts";

export interface Shown {
  readonly spaces: boolean;
  readonly openings: boolean;
}

/** What a workspace says of one of its bodies. */
interface Treatment {
  readonly hidden?: boolean;
  /** Drawn though it is a space or an opening. */
  readonly wanted?: boolean;
  readonly ghost?: boolean;
  readonly marked?: boolean;
  readonly tint?: Tint;
}

const FOCUS_COLOURS = ["var(--deleted)", "var(--added)"];
/** The opacity of a ghost's lines. */
const INK = { usual: 0.3, aroundFocus: 0.16 };

const SPATIAL = /^Ifc(Project|Site|Building|BuildingStorey|Space|Facility|Bridge|Road|Railway|MarineFacility)(Part)?$/;

/** A key, and what it lies in. With `wholesOnly`, no further than the stair that a flight is part of. */
export function lineOf({ outline }: Workspace, key: string, wholesOnly = false): string[] {
  const line = [key];
  for (let at = outline.get(key)?.parent; at !== undefined && !line.includes(at); at = outline.get(at)?.parent) {
    if (wholesOnly && SPATIAL.test(outline.get(at)?.type ?? "")) break;
    line.push(at);
  }
  return line;
}

/** Gives a model's bodies their looks. Called in an effect, it runs again when a signal that it reads changes. */
export function paint(drawn: DrawnModel, stage: Stage, shown: Shown): void {
  const tints = new Map<string, Tint>();
  const tintFor = (colour: string): Tint =>
    tints.get(colour) ?? (tints.set(colour, tintOf(colour)).get(colour) as Tint);
  const [look, keyLooks, focused] = [drawn.look.value, drawn.keyLooks.value, focus.value];
  const setApart = new Map(
    focused?.elements.flatMap(({ model, key, colour }, at) =>
      model === drawn.model ? [[key, tintFor(colour ?? FOCUS_COLOURS[at % FOCUS_COLOURS.length])] as const] : [],
    ),
  );
  const { workspace } = drawn;
  const treatmentOf = workspace ? treatments(workspace) : (): Treatment => ({});

  const appearanceOf = (body: Body, compared: boolean): Appearance => {
    const { key, kind } = body.element;
    const cut = stage.section?.intersectsBox(body.box) ? Look.cut : 0;
    if (setApart.has(key)) return { bits: Look.drawn | Look.tinted | Look.marked | cut, tint: setApart.get(key) };
    const wholes = workspace && keyLooks.size > 0 ? lineOf(workspace, key, true) : [key];
    const own = { ...look, ...wholes.map((at) => keyLooks.get(at)).find(Boolean) };
    const treatment = treatmentOf(body, compared);
    if (own.hidden || treatment.hidden || focused?.others === "hidden") return { bits: 0 };
    const { marked } = treatment;
    const isDrawn = kind === "element" || treatment.wanted || (kind === "space" ? shown.spaces : shown.openings);
    const tint = treatment.tint ?? (own.colour === undefined ? undefined : tintFor(own.colour));
    const ghost = focused || (own.ghost && !treatment.tint) || (treatment.ghost && !tint);
    const bits =
      (isDrawn ? Look.drawn : 0) | (tint ? Look.tinted : 0) | (marked ? Look.marked : 0) | (ghost ? Look.ghost : 0);
    return { bits: isDrawn || marked ? bits | cut : 0, tint };
  };
  const { current, compared } = drawn.loader;
  current.paint((body) => (compared.bodies.has(body.element.key) ? { bits: 0 } : appearanceOf(body, false)));
  compared.paint((body) => appearanceOf(body, true));
  const [red, green, blue] = tintOf("var(--muted)");
  stage.setting.ink.value.set(red / 255, green / 255, blue / 255, focused ? INK.aroundFocus : INK.usual);
  stage.hasShadow = focused === undefined;
  stage.repainted();
}

function treatments(workspace: Workspace): (body: Body, compared: boolean) => Treatment {
  workspace.outline.version.value;
  const hidden = workspace.hidden.value;
  const { index } = workspace.outline;
  const isolated = workspace.isolated.value && index.withMembers(workspace.isolated.value);
  const { changes, review } = workspace.comparison.value ?? {};
  const groups = changes ? undefined : colouringOf(workspace).groups.value;
  const colours = groups && coloursOf(groups);
  const marks = new Map<string, Tint>();
  for (const { user, selection } of workspace.peers.value) {
    const tint = tintOf(userColour(user));
    for (const key of index.withMembers(selection)) marks.set(key, tint);
  }
  const accent = tintOf("var(--accent)");
  for (const key of index.withMembers(workspace.selection.value)) marks.set(key, accent);
  const actions = {
    ADDED: tintOf("var(--added)"),
    MODIFIED: tintOf("var(--modified)"),
    DELETED: tintOf("var(--deleted)"),
  };

  return ({ element: { key, kind } }, compared) => {
    const line = hidden.size > 0 || isolated ? lineOf(workspace, key) : [];
    if (line.some((at) => hidden.has(at)) || (isolated && !line.some((at) => isolated.has(at))))
      return { hidden: true };
    const wholes = kind === "element" && (marks.size > 0 || colours) ? lineOf(workspace, key, true) : [key];
    const mark = wholes.map((at) => marks.get(at)).find(Boolean);
    const action = compared ? changes?.get(key) : undefined;
    return {
      hidden: action === "DELETED" && review?.side === "after",
      wanted: isolated?.has(key) || (action !== undefined && kind === "space"),
      ghost: changes !== undefined || colours !== undefined,
      marked: mark !== undefined,
      tint: action ? actions[action] : (mark ?? wholes.map((at) => colours?.get(at)).find(Boolean)),
    };
  };
}

const tintsByKey = new WeakMap<readonly ColourGroup[], Map<string, Tint>>();

/** Kept, since each change of the selection paints again. */
function coloursOf(groups: readonly ColourGroup[]): Map<string, Tint> {
  const known = tintsByKey.get(groups);
  if (known) return known;
  const tints = new Map<string, Tint>();
  const byColour = new Map<string, Tint>();
  for (const { colour, keys } of groups.toReversed()) {
    const tint = byColour.get(colour) ?? tintOf(colour);
    byColour.set(colour, tint);
    for (const key of keys) tints.set(key, tint);
  }
  tintsByKey.set(groups, tints);
  return tints;
}

const swatch = document.createElement("canvas").getContext("2d", { willReadFrequently: true });

/** Any CSS colour, as the page's theme has it now. */
function tintOf(colour: string): Tint {
  if (!swatch) return [128, 128, 128];
  const probe = document.body.appendChild(document.createElement("span"));
  probe.style.color = colour;
  swatch.fillStyle = getComputedStyle(probe).color;
  probe.remove();
  swatch.fillRect(0, 0, 1, 1);
  const [red, green, blue] = swatch.getImageData(0, 0, 1, 1).data;
  return [red, green, blue];
}
