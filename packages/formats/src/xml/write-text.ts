import type { Type } from "#schema";
import { underlying } from "#schema";
import { Binary, Enum, Int, type Value } from "../step/value.ts";
import { escapeXml, fitsXml } from "./escape.ts";

/** Thrown for a value that the dialect cannot spell. It is no Error, since a stack for each would be slow. */
export class NoXmlForm {
  constructor(readonly reason: string) {}
}

const TRUTH = new Map([
  ["T", "true"],
  ["F", "false"],
  ["U", "unknown"],
]);

export function mismatch(type: Type): NoXmlForm {
  return new NoXmlForm(`the value is no ${"name" in type ? type.name : type.kind}`);
}

export function membersOf(value: Value, type: Type): Value[] {
  if (Array.isArray(value)) return value;
  throw mismatch(type);
}

/** A simple value, or a list of them with spaces between. A list of lists is flattened. */
export function xmlText(value: Value, declared: Type): string {
  const type = underlying(declared);
  switch (type.kind) {
    case "string":
      if (typeof value !== "string") break;
      if (fitsXml(value)) return escapeXml(value);
      throw new NoXmlForm("its text has a character that XML forbids");
    case "real":
    case "number":
      if (value instanceof Int) return value.digits;
      if (typeof value === "number" && Number.isFinite(value)) return realText(value);
      break;
    case "integer":
      if (value instanceof Int) return value.digits;
      break;
    case "boolean":
    case "logical": {
      const truth = value instanceof Enum && TRUTH.get(value.name);
      if (truth && (type.kind === "logical" || truth !== "unknown")) return truth;
      break;
    }
    case "enumeration":
      if (value instanceof Enum && type.items.includes(value.name)) return value.name.toLowerCase();
      break;
    case "binary":
      if (!(value instanceof Binary)) break;
      if (/^0[\dA-F]*$/.test(value.digits) && value.digits.length % 2 === 1) return value.digits.slice(1);
      throw new NoXmlForm("its bits do not make whole bytes");
    default:
      if ("of" in type) {
        return membersOf(value, declared)
          .map((member) => listItem(member, type.of))
          .join(" ");
      }
  }
  throw mismatch(declared);
}

function listItem(value: Value, declared: Type): string {
  const type = underlying(declared);
  if ("of" in type && membersOf(value, declared).length !== type.max) {
    throw new NoXmlForm(`a row does not have ${type.max} members`);
  }
  const text = xmlText(value, declared);
  if (text === "" || (typeof value === "string" && /\s/.test(value))) {
    throw new NoXmlForm("spaces part the members of this list, and a member is empty or has a space");
  }
  return text;
}

/** Always with a point or an exponent, which tells a real from an integer where the type allows both. */
function realText(real: number): string {
  const text = Object.is(real, -0) ? "-0" : String(real);
  return Number.isInteger(real) && !text.includes("e") ? `${text}.0` : text;
}
