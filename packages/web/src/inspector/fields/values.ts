import type { JsonValue, Property, ValueForm, ValueTypes } from "#protocol";
import { t } from "../texts.ts";

const MAX_LISTED = 12;
const LISTS = ["IfcPropertyEnumeratedValue", "IfcPropertyListValue"];
const NUMBER = /^[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?$/i;
/** 1,200 is a thousand times larger in one country than in another. */
const AMBIGUOUS = /^[+-]?[1-9]\d{0,2},\d{3}$/;

/** The text of a date control that lacks a part. The browser gives none, which would erase the stored date. */
export const PARTIAL_DATE = "…";

export type Parsed = { readonly value: JsonValue } | { readonly fault: string };

export const sameValue = (a: JsonValue, b: JsonValue): boolean => JSON.stringify(a) === JSON.stringify(b);

/** A value as its control holds it. */
export function textOf(value: JsonValue): string {
  if (value === null) return "";
  if (Array.isArray(value)) return value.map(textOf).join("\n");
  if (typeof value === "number") return String(Number.isInteger(value) ? value : Number(value.toPrecision(12)));
  if (typeof value !== "object") return String(value);
  return "value" in value ? textOf(value.value) : wordsFor(value);
}

/** A value for reading. */
export function wordsFor(value: JsonValue): string {
  if (typeof value === "boolean") return t(value ? "yes" : "no");
  if (value === null || typeof value !== "object") return textOf(value);
  if (Array.isArray(value)) {
    const rest = value.length - MAX_LISTED;
    return [...value.slice(0, MAX_LISTED).map(wordsFor), ...(rest > 0 ? [t("more", { n: rest })] : [])].join(", ");
  }
  if ("ref" in value) return value.ref;
  if ("value" in value) return wordsFor(value.value);
  const given = Object.entries(value.attributes).filter(([, part]) => part !== null);
  return given.map(([name, part]) => `${name}: ${wordsFor(part)}`).join("; ");
}

export function parse(text: string, form: ValueForm): Parsed {
  if (!form.list) return parseOne(text, form);
  const values: JsonValue[] = [];
  for (const line of text.split("\n").filter((each) => each.trim() !== "")) {
    const parsed = parseOne(line, form);
    if ("fault" in parsed) return parsed;
    values.push(parsed.value);
  }
  return { value: values.length > 0 ? values : null };
}

function parseOne(text: string, { kind, valueType }: ValueForm): Parsed {
  if (valueType === "IfcDate" && text === PARTIAL_DATE) return { fault: t("partialDate") };
  if (text === "") return { value: null };
  if (kind === "boolean" || kind === "logical") return { value: text === "UNKNOWN" ? text : text === "true" };
  if (kind !== "real" && kind !== "integer") return { value: text };
  // A Chinese keyboard gives full-width digits and its own full stop.
  const plain = text
    .replace(/[！-～]/g, (wide) => wide.normalize("NFKC"))
    .replace("。", ".")
    .trim();
  if (plain === "") return { value: null };
  // A JSON number would lose digits.
  if (kind === "integer" && /^[+-]?\d+$/.test(plain) && !Number.isSafeInteger(Number(plain))) return { value: plain };
  const value = NUMBER.test(plain) && !AMBIGUOUS.test(plain) ? Number(plain.replace(",", ".")) : Number.NaN;
  if (!Number.isFinite(value)) return { fault: t("notNumber", { text }) };
  return kind === "integer" && !Number.isSafeInteger(value) ? { fault: t("notInteger", { text }) } : { value };
}

/** For a value whose type the server has not told, as when offline. */
export function guessForm(value: JsonValue): ValueForm {
  if (Array.isArray(value))
    return Array.isArray(value[0]) ? { kind: "other" } : { ...guessForm(value[0] ?? null), list: true };
  if (typeof value === "number") return { kind: "real" };
  if (typeof value === "boolean") return { kind: "boolean" };
  return { kind: value === null || typeof value === "string" ? "string" : "other" };
}

/** The type that the value has counts before the template's, since an edit keeps it. */
export function propertyForm(
  property: Property,
  standard?: ValueForm,
  types?: ValueTypes,
  items?: string[],
): ValueForm {
  const { type, value, valueType } = property;
  const guessed = guessForm(value);
  if (guessed.kind === "other" || type === "IfcPropertyReferenceValue") return { kind: "other" };
  const known = valueType === null ? standard : types?.forms[valueType];
  const form = known && known.kind !== "other" ? known : { ...guessed, valueType: valueType ?? undefined };
  return { ...form, list: form.list || LISTS.includes(type), items: items ?? standard?.items };
}
