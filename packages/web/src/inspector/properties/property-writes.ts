import type { HeldValue, JsonValue, Op, ValueForm, ValueTypes } from "#protocol";
import { parse, propertyForm } from "../fields/values.ts";
import { t } from "../texts.ts";
import { t as say } from "./property-form-texts.ts";
import type { PropertyAddress } from "./property-readings.ts";

const QUANTITY = /^IfcQuantity(\w+)$/;

/** What decides the kind of value that each entity gets. */
export interface Kinds {
  /** An entity that has the property keeps its kind. */
  readonly held: readonly HeldValue[];
  /** The others get the standard's, or else the commonest among those held, or else the user's choice. */
  readonly standard?: ValueForm;
  readonly chosen?: ValueForm;
  readonly types?: ValueTypes;
}

/** Groups of equals, the largest first. */
export function largestFirst<Item>(items: readonly Item[], labelOf: (item: Item) => string): Item[][] {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const label = labelOf(item);
    const group = groups.get(label) ?? [];
    group.push(item);
    groups.set(label, group);
  }
  return [...groups.values()].sort((a, b) => b.length - a.length);
}

const commonest = (held: readonly HeldValue[]): HeldValue | undefined =>
  largestFirst(
    held.filter(({ valueType }) => valueType !== null),
    ({ type, valueType, unit }) => `${type} ${valueType} ${unit}`,
  ).at(0)?.[0];

/** A property without a value has no type to keep. */
const isTyped = ({ valueType, value }: HeldValue): boolean => valueType !== null || value !== null;

const formOfHeld = (held: HeldValue, { standard, types }: Kinds): ValueForm =>
  propertyForm({ ...held, name: "" }, standard, types, held.items);

export const unitOf = (
  held: HeldValue | undefined,
  valueType?: string | null,
  types?: ValueTypes,
): string | undefined => held?.unit ?? (valueType ? types?.units[valueType] : undefined);

/** The control to offer. `isKept` says that the user has no kind to choose. */
export function controlFor(kinds: Kinds): { form?: ValueForm; unit?: string; isKept: boolean } {
  const usual = commonest(kinds.held) ?? kinds.held.find(isTyped);
  const form = usual ? formOfHeld(usual, kinds) : (kinds.standard ?? kinds.chosen);
  return { form, unit: unitOf(usual, form?.valueType, kinds.types), isKept: Boolean(usual ?? kinds.standard) };
}

function withType(value: JsonValue, type: string | undefined): JsonValue {
  if (type === undefined) return value;
  return Array.isArray(value) ? value.map((item) => ({ type, value: item })) : { type, value };
}

/** An op for each entity, with the text read as that entity's kind of value. */
export function propertyWrites(
  { keys, pset, name }: PropertyAddress,
  text: string,
  kinds: Kinds,
): { ops: Op[] } | { fault: string } {
  const { standard, types } = kinds;
  const heldBy = new Map(kinds.held.map((held) => [held.key, held]));
  const usual = commonest(kinds.held);
  const fresh = standard ?? (usual ? formOfHeld(usual, kinds) : kinds.chosen);
  const measure = QUANTITY.exec(usual?.type ?? "")?.[1];
  const units = new Set<string>();
  const ops: Op[] = [];
  for (const key of keys) {
    const held = heldBy.get(key);
    const keeps = held !== undefined && isTyped(held);
    const form = keeps ? formOfHeld(held, kinds) : fresh;
    if (!form || form.kind === "other") return { fault: say("notSimple") };
    const parsed = parse(text, form);
    if ("fault" in parsed) return parsed;
    if (parsed.value === null) return { fault: t("needsValue") };
    const unit = unitOf(held, form.valueType, types);
    if (unit) units.add(unit);
    let value: JsonValue = parsed.value;
    if (!keeps && !standard) {
      // Given whole, so that a set which has to be made for it is one of quantities too.
      if (usual && measure && !held) value = { type: usual.type, attributes: { [`${measure}Value`]: value } };
      else value = withType(value, form.valueType);
    }
    ops.push({ op: "setProperty", id: key, pset: held?.pset ?? pset, name, value });
  }
  return units.size > 1 ? { fault: say("mixedUnits", { units: [...units].join(", ") }) } : { ops };
}
