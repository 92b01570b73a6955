import { say } from "#messages/reading";
import { problemError } from "#protocol";
import { escapeNonAscii, escapeText } from "../text.ts";
import { MAX_ID } from "./lexical.ts";
import { Binary, Enum, Int, LongInt, Raw, Ref, Typed, type Value } from "./value.ts";

/** A value as ISO 10303-21 spells it, in ASCII. */
export function writeValue(value: Value): string {
  if (value === null) return "$";
  if (typeof value === "string") return `'${escapeText(value)}'`;
  if (typeof value === "number") return writeReal(value);
  if (Array.isArray(value)) return writeList(value);
  if (value instanceof Ref) return writeId(value.id);
  if (value instanceof LongInt) return value.digits;
  if (value instanceof Int) return writeInteger(value.value);
  if (value instanceof Enum) return `.${writeName(value.name)}.`;
  if (value instanceof Typed) return `${writeName(value.keyword)}(${writeValue(value.value)})`;
  if (value instanceof Binary) return `"${spelled(value.digits, /^[\dA-F]*$/, "notBinary")}"`;
  if (value instanceof Raw) return escapeNonAscii(value.text);
  return "*";
}

/** Joined in one go, since text that is added up stays in memory in its pieces. */
export function writeList(values: readonly Value[]): string {
  const parts = ["("];
  for (let at = 0; at < values.length; at++) {
    if (at > 0) parts.push(",");
    parts.push(writeValue(values[at]));
  }
  parts.push(")");
  return parts.join("");
}

/** An instance up to and including its `;`. */
export function writeInstance(id: number, keyword: string, args: Value[]): Uint8Array {
  return Buffer.from(`${writeId(id)}=${writeName(keyword)}${writeValue(args)};`, "latin1");
}

function writeReal(real: number): string {
  if (!Number.isFinite(real)) throw problemError("bad-request", say("badReal", { real }));
  const text = Object.is(real, -0) ? "-0" : String(real);
  if (!text.includes("e")) return Number.isInteger(real) ? `${text}.` : text;
  const [mantissa, exponent] = text.split("e");
  const pointed = mantissa.includes(".") ? mantissa : `${mantissa}.`;
  return `${pointed}E${Number(exponent)}`;
}

function writeInteger(integer: number): string {
  if (Number.isSafeInteger(integer)) return String(integer);
  throw problemError("bad-request", say("badInteger", { integer }));
}

function writeId(id: number): string {
  if (id >>> 0 === id) return `#${id}`;
  throw problemError("too-large", say("badId", { id, maxId: MAX_ID }));
}

function writeName(name: string): string {
  return spelled(name, /^[A-Z_!][\w!]*$/, "notStepName");
}

function spelled(text: string, form: RegExp, refusal: "notBinary" | "notStepName"): string {
  const capitals = text.toUpperCase();
  if (form.test(capitals)) return capitals;
  throw problemError("bad-request", say(refusal, { text: JSON.stringify(text) }));
}
