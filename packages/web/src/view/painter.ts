import { type ColourGroup, colouringOf } from "../query/colouring.ts";
import { userColour } from "../ui/user-colours.ts";
import type { Workspace } from "../workspace/workspace.ts";
import type { Appearance, Body, Tint } from "./chunk.ts";
import { Look } from "./materials.ts";
import type { Stage } from "./stage.ts";

export interface Shown {
  readonly spaces: boolean;
  readonly openings: boolean;
  readonly ceiling: number;
}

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

/** Gives every body its look. Called in an effect, it runs again when a signal that it reads changes. */
export function paint(workspace: Workspace, stage: Stage, shown: Shown): void {
  const hidden = workspace.hidden.value;
  const { index } = workspace.outline;
  const isolated = workspace.isolated.value && index.withMembers(workspace.isolated.value);
  const changes = workspace.comparison.value?.changes;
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

  const appearanceOf = ({ product: { key, kind }, box }: Body, compared: boolean): Appearance => {
    const line = hidden.size > 0 || isolated ? lineOf(workspace, key) : [];
    if (line.some((at) => hidden.has(at)) || (isolated && !line.some((at) => isolated.has(at)))) return { bits: 0 };
    const wanted = kind === "element" || isolated?.has(key) || (kind === "space" ? shown.spaces : shown.openings);
    const wholes = kind === "element" && (marks.size > 0 || colours) ? lineOf(workspace, key, true) : [key];
    const mark = wholes.map((at) => marks.get(at)).find(Boolean);
    const action = compared ? changes?.get(key) : undefined;
    if (action === "DELETED" && workspace.comparison.value?.review?.side === "after") return { bits: 0 };
    const tint = action ? actions[action] : (mark ?? wholes.map((at) => colours?.get(at)).find(Boolean));
    const drawn = wanted || (action && kind === "space");
    const bits =
      (drawn ? Look.drawn : 0) |
      (tint ? Look.tinted : 0) |
      (mark ? Look.marked : 0) |
      ((changes || colours) && !tint ? Look.ghost : 0) |
      (box.min.y < shown.ceiling && box.max.y > shown.ceiling ? Look.cut : 0);
    return { bits: drawn || mark ? bits : 0, tint };
  };
  stage.model.paint((body) => (stage.compared.bodies.has(body.product.key) ? { bits: 0 } : appearanceOf(body, false)));
  stage.compared.paint((body) => appearanceOf(body, true));
  const [red, green, blue] = tintOf("var(--muted)");
  stage.setting.ink.value.set(red / 255, green / 255, blue / 255, 0.3);
  stage.setting.ceiling.value = shown.ceiling;
  stage.repainted();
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
