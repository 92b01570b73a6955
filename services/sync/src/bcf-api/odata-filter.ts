import { say } from "#messages/discussions";
import { didYouMean, problemError } from "#protocol";
import { instantOf } from "./values.ts";

type Value = string | number | boolean | null;

/** What a list can be filtered and sorted by. */
export interface Field<Item> {
  readonly kind: "text" | "guid" | "time" | "number" | "texts";
  read(item: Item): string | number | readonly string[] | null | undefined;
}
export type Fields<Item> = Readonly<Record<string, Field<Item>>>;

const MOST_TOKENS = 500;
const TOKEN =
  /\s*((?:datetime(?:offset)?|guid)?'(?:[^']|'')*'|\d{4}-\d\d-\d\dT[\d:.]+(?:Z|[+ -]\d\d:?\d\d)?|[\w.-]+|\S)/gy;

const COMPARISONS: Readonly<Record<string, (a: Value, b: Value) => boolean>> = {
  eq: (a, b) => a === b,
  ne: (a, b) => a !== b,
  gt: (a, b) => a !== null && b !== null && a > b,
  ge: (a, b) => a !== null && b !== null && a >= b,
  lt: (a, b) => a !== null && b !== null && a < b,
  le: (a, b) => a !== null && b !== null && a <= b,
};
const SEARCHES = { contains: "includes", startswith: "startsWith", endswith: "endsWith" } as const;

/** The field's value in the form in which it is compared. */
export function comparable<Item>({ kind, read }: Field<Item>, item: Item): Value {
  const value = read(item) ?? null;
  if (value === null || typeof value === "number") return value;
  return kind === "time" ? instantOf(String(value)) : kind === "guid" ? String(value).toLowerCase() : String(value);
}

export function fieldNamed<Item>(fields: Fields<Item>, name: string, parameter: string): Field<Item> {
  if (Object.hasOwn(fields, name)) return fields[name];
  const known = Object.keys(fields);
  const hint = didYouMean(name, known) || say("knownFields", { known: known.join(", ") });
  throw problemError("bad-request", say("noField", { parameter, name: JSON.stringify(name), Hint: hint }));
}

type Test<Item> = (item: Item) => boolean;

/** Reads the part of OData 4's `$filter` that compares fields with literals. */
export function readFilter<Item>(filter: string, itemFields: Fields<Item>): Test<Item> {
  const tokens = Array.from(filter.matchAll(TOKEN), ([, token]) => token);
  if (tokens.length > MOST_TOKENS) throw problemError("bad-request", say("longFilter", { n: MOST_TOKENS }));
  let at = 0;

  function fail(wanted: string): never {
    const found = at < tokens.length ? JSON.stringify(tokens[at]) : say("end");
    const place = at > 0 ? say("after", { token: JSON.stringify(tokens[at - 1]) }) : "";
    throw problemError("bad-request", say("expected", { Wanted: wanted, Place: place, Found: found }));
  }
  const takes = (token: string): boolean => tokens[at] === token && ++at > 0;
  const expect = (token: string): unknown => takes(token) || fail(JSON.stringify(token));
  const name = (): string => (/^[A-Za-z_]\w*$/.test(tokens[at] ?? "") ? tokens[at++] : fail(say("field")));

  function literal(kind: Field<unknown>["kind"]): Value {
    if (takes("null")) return null;
    const token = tokens[at] ?? "";
    const quoted = /^\w*'(.*)'$/s.exec(token)?.[1].replaceAll("''", "'");
    const text = quoted ?? token;
    const value = kind === "time" ? instantOf(text) : kind === "number" ? Number(text || Number.NaN) : quoted;
    const read = kind === "guid" && /^[\w-]+$/.test(text) ? text.toLowerCase() : value;
    if (read === undefined || Number.isNaN(read)) {
      fail(kind === "time" ? say("time") : kind === "number" ? say("number") : say("quotedText"));
    }
    at++;
    return read;
  }

  const textsOf = <Of>(field: Field<Of>, item: Of): readonly string[] => field.read(item) as readonly string[];

  function search<Of>(fields: Fields<Of>, method: (typeof SEARCHES)[keyof typeof SEARCHES]): Test<Of> {
    expect("(");
    const field = fieldNamed(fields, name(), "$filter");
    expect(",");
    const sought = String(literal("text"));
    expect(")");
    // BCF 2.1 asks for a label with contains(labels, 'Heating').
    if (field.kind === "texts" && method === "includes") return (item) => textsOf(field, item).includes(sought);
    return (item) => String(field.read(item) ?? "")[method](sought);
  }

  function lambda<Of>(field: Field<Of>): Test<Of> {
    const method = takes("any") ? "some" : takes("all") ? "every" : fail(say("anyOrAll"));
    expect("(");
    if (method === "some" && takes(")")) return (item) => textsOf(field, item).length > 0;
    const variable = name();
    expect(":");
    const test = either<string>({ [variable]: { kind: "text", read: (text) => text } });
    expect(")");
    return (item) => textsOf(field, item)[method](test);
  }

  function comparison<Of>(field: Field<Of>): Test<Of> {
    if (takes("in")) {
      expect("(");
      const values = [literal(field.kind)];
      while (takes(",")) values.push(literal(field.kind));
      expect(")");
      return (item) => values.includes(comparable(field, item));
    }
    if (!Object.hasOwn(COMPARISONS, tokens[at])) fail(say("comparison"));
    const compare = COMPARISONS[tokens[at++]];
    const value = literal(field.kind);
    return (item) => compare(comparable(field, item), value);
  }

  function term<Of>(fields: Fields<Of>): Test<Of> {
    if (takes("not")) {
      const test = term(fields);
      return (item) => !test(item);
    }
    if (takes("(")) {
      const test = either(fields);
      expect(")");
      return test;
    }
    const word = name();
    if (Object.hasOwn(SEARCHES, word)) return search(fields, SEARCHES[word as keyof typeof SEARCHES]);
    const field = fieldNamed(fields, word, "$filter");
    if (field.kind !== "texts") return comparison(field);
    if (!takes("/")) fail("/any(x: x eq 'text')");
    return lambda(field);
  }

  function both<Of>(fields: Fields<Of>): Test<Of> {
    const tests = [term(fields)];
    while (takes("and")) tests.push(term(fields));
    return (item) => tests.every((test) => test(item));
  }

  function either<Of>(fields: Fields<Of>): Test<Of> {
    const tests = [both(fields)];
    while (takes("or")) tests.push(both(fields));
    return (item) => tests.some((test) => test(item));
  }

  const test = either(itemFields);
  return at < tokens.length ? fail('"and" or "or"') : test;
}
