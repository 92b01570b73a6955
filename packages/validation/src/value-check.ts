import { Binary, Enum, Int, Ref, Typed, type Value } from "#formats";
import { say } from "#messages/findings";
import type { AggregateType, SelectType, SimpleType, Type } from "#schema";
import { nameBounds, nameType, show, spell } from "./wording.ts";

export interface Flaw {
  readonly flaw: "value" | "too-few" | "too-many" | "repeated";
  readonly culprits: readonly Value[];
  /** Follows the attribute's name. */
  readonly message: string;
}

/** Adds to `flaws` what is wrong with the form of a value. What its references lead to is not looked at. */
export type ValueCheck = (value: Value, flaws: Flaw[]) => void;

const GLOBAL_ID = /^[0-3][0-9A-Za-z_$]{21}$/;
const BINARY = /^(?:0|[0-3][0-9A-Fa-f]+)$/;
/** Up to this many members, comparing each pair costs less than a set. */
const FEW = 16;
const compiled = new WeakMap<Type, ValueCheck>();

export function valueCheck(type: Type): ValueCheck {
  const check = compiled.get(type) ?? compile(type, type);
  compiled.set(type, check);
  return check;
}

/** `named` is the type as the attribute declares it, which is the one that messages give. */
function compile(type: Type, named: Type): ValueCheck {
  switch (type.kind) {
    case "defined":
      return type.name === "IfcGloballyUniqueId" ? checkGlobalId : compile(type.underlying, named);
    case "class":
      return expect(named, (value) => value instanceof Ref);
    case "enumeration":
      return expectItem(named, type.items);
    case "select":
      return compileSelect(type);
    case "boolean":
      return expectItem(named, ["T", "F"]);
    case "logical":
      return expectItem(named, ["T", "F", "U"]);
    case "integer":
      return expect(named, (value) => value instanceof Int);
    case "real":
      return expect(named, Number.isFinite);
    case "number":
      return expect(named, (value) => value instanceof Int || Number.isFinite(value));
    case "string":
      return compileString(type, named);
    case "binary":
      return expect(named, (value) => value instanceof Binary && fitsBinary(value.digits, type.width ?? Infinity));
    default:
      return compileAggregate(type, named);
  }
}

function wrong(value: Value, demand: string): Flaw {
  return { flaw: "value", culprits: [value], message: say("wrongValue", { value: show(value), Demand: demand }) };
}

function expect(type: Type, fits: (value: Value) => boolean): ValueCheck {
  return (value, flaws) => {
    if (!fits(value)) flaws.push(wrong(value, nameType(type)));
  };
}

function expectItem(type: Type, items: readonly string[]): ValueCheck {
  const allowed = new Set(items);
  return expect(type, (value) => value instanceof Enum && allowed.has(value.name));
}

function checkGlobalId(value: Value, flaws: Flaw[]): void {
  if (typeof value === "string" && GLOBAL_ID.test(value)) return;
  flaws.push(wrong(value, say("globalIdForm")));
}

function fitsBinary(digits: string, width: number): boolean {
  return BINARY.test(digits) && (digits.length - 1) * 4 - Number(digits[0]) <= width;
}

function compileString({ width = Infinity }: SimpleType, named: Type): ValueCheck {
  return (value, flaws) => {
    if (typeof value !== "string") flaws.push(wrong(value, nameType(named)));
    // A width counts characters, and one outside the basic plane is two units of a JavaScript string.
    else if (value.length > width && (value.length > 2 * width || [...value].length > width)) {
      flaws.push(wrong(value, say("shortened", { width })));
    }
  };
}

function compileSelect(type: SelectType): ValueCheck {
  const takesReference = type.options.some((option) => option.kind === "class");
  const checks = new Map<string, ValueCheck>();
  for (const option of type.options) {
    if (option.kind !== "class") checks.set(option.name.toUpperCase(), valueCheck(option));
  }
  return (value, flaws) => {
    if (value instanceof Ref && takesReference) return;
    const check = value instanceof Typed && checks.get(value.keyword);
    if (check) return check(value.value, flaws);
    const lacksType = checks.size > 0 && !(value instanceof Typed || value instanceof Ref);
    flaws.push(wrong(value, lacksType ? say("withItsType", { Type: nameType(type) }) : nameType(type)));
  };
}

function compileAggregate(type: AggregateType, named: Type): ValueCheck {
  const { min, max, unique } = type;
  const checkMember = valueCheck(type.of);
  return (value, flaws) => {
    if (!Array.isArray(value)) {
      flaws.push(wrong(value, nameType(named)));
      return;
    }
    if (value.length < min || value.length > max) flaws.push(outOfBounds(value, type));
    for (let at = 0; at < value.length; at++) checkMember(value[at], flaws);
    if (unique && value.length > 1 && !areFewDistinctRefs(value)) findRepeats(value, flaws);
  };
}

function outOfBounds(members: Value[], type: AggregateType): Flaw {
  const count = members.length;
  const message = say("memberCount", { count, members: show(members), Bounds: nameBounds(type) });
  return members.length > type.max
    ? { flaw: "too-many", culprits: members, message }
    : { flaw: "too-few", culprits: new Array(type.min - members.length).fill(null), message };
}

function areFewDistinctRefs(members: Value[]): boolean {
  if (members.length > FEW) return false;
  for (let at = 0; at < members.length; at++) {
    const member = members[at];
    if (!(member instanceof Ref)) return false;
    for (let earlier = 0; earlier < at; earlier++) if ((members[earlier] as Ref).id === member.id) return false;
  }
  return true;
}

function findRepeats(members: Value[], flaws: Flaw[]): void {
  const seen = new Set<number | string>();
  for (const member of members) {
    const identity = member instanceof Ref ? member.id : spell(member);
    if (seen.has(identity)) {
      flaws.push({ flaw: "repeated", culprits: [member], message: say("repeatedMember", { member: show(member) }) });
    }
    seen.add(identity);
  }
}
