import type { AttributeCell, ClassRow, InverseCell, SchemaTable, TypeCell, TypeRow } from "#schema";

/** Reads the declarations of an IFC schema in EXPRESS (ISO 10303-11). Of its expressions only the labels are kept. */
export function readExpress(source: string): SchemaTable {
  const text = source.replace(/'[^']*'|\(\*[\s\S]*?\*\)|--.*/g, " ").replace(/\s+/g, " ");
  const classes = declarations(text, "ENTITY").map(readClass);
  if (classes.length === 0) throw new Error("The file declares no ENTITY, so it is not an EXPRESS schema.");
  return {
    types: declarations(text, "TYPE").map(readType).sort(byName),
    classes: classes.sort(byName),
    rules: declarations(text, "RULE").map((statements) => ({
      name: statements[0].split(" ")[0],
      labels: sections(statements).WHERE.map(labelOf),
    })),
  };
}

function byName(a: { name: string }, b: { name: string }): number {
  return a.name < b.name ? -1 : 1;
}

/** The statements of each declaration of a kind. */
function declarations(text: string, keyword: string): string[][] {
  return [...text.matchAll(new RegExp(`\\b${keyword} (.*?); ?END_${keyword} ?;`, "g"))].map((found) =>
    found[1].split(";").map((statement) => statement.trim()),
  );
}

type Sections = Record<"EXPLICIT" | "DERIVE" | "INVERSE" | "UNIQUE" | "WHERE", string[]>;

function sections(statements: string[]): Sections {
  const found: Sections = { EXPLICIT: [], DERIVE: [], INVERSE: [], UNIQUE: [], WHERE: [] };
  let current = found.EXPLICIT;
  for (const statement of statements.slice(1)) {
    const heading = Object.entries(found).find(([name]) => statement.startsWith(`${name} `));
    if (heading) current = heading[1];
    current.push(heading ? statement.slice(heading[0].length + 1) : statement);
  }
  return found;
}

function match(text: string, pattern: RegExp): RegExpExecArray {
  const found = pattern.exec(text);
  if (!found) throw new Error(`Cannot read this EXPRESS statement: ${text}`);
  return found;
}

function labelOf(statement: string): string {
  return match(statement, /^(?:SELF\\\w+\.)?(\w+) ?:/)[1];
}

function names(list: string): string[] {
  return list.split(",").map((name) => match(name, /(\w+) ?$/)[1]);
}

function unlessEmpty<T>(items: T[]): T[] | undefined {
  return items.length > 0 ? items : undefined;
}

function readType(statements: string[]): TypeRow {
  const [, name, definition] = match(statements[0], /^(\w+) ?= ?(.*)$/);
  const list = /^(ENUMERATION OF|SELECT) ?\((.*)\)$/.exec(definition);
  if (list) return list[1] === "SELECT" ? { name, select: names(list[2]) } : { name, items: names(list[2]) };
  return { name, is: readTypeCell(definition), rules: unlessEmpty(sections(statements).WHERE.map(labelOf)) };
}

function readTypeCell(text: string): TypeCell {
  const aggregate = /^(LIST|SET|BAG|ARRAY) ?(?:\[(\d+):(\d+|\?)\])? ?OF (UNIQUE )?(.*)$/.exec(text);
  if (!aggregate) {
    match(text, /^\w+( ?\(\d+\)( FIXED)?)?$/);
    return /^Ifc/.test(text) ? text : text.toLowerCase().replace(" (", "(");
  }
  const [, keyword, low = "0", high = "?", unique, member] = aggregate;
  const of = readTypeCell(member);
  // An ARRAY's bounds are its first and last index, not counts.
  const size = Number(high) - Number(low) + 1;
  if (keyword === "ARRAY") return ["array", size, size, of];
  const kind = keyword === "LIST" ? "list" : keyword === "SET" ? "set" : "bag";
  const max = high === "?" ? null : Number(high);
  return unique ? [kind, Number(low), max, of, "unique"] : [kind, Number(low), max, of];
}

function readClass(statements: string[]): ClassRow {
  const [head] = statements;
  const { EXPLICIT, DERIVE, INVERSE, UNIQUE, WHERE } = sections(statements);
  return {
    name: match(head, /^\w+/)[0],
    parent: /SUBTYPE OF ?\( ?(\w+) ?\)/.exec(head)?.[1],
    abstract: /\bABSTRACT\b/.test(head) || undefined,
    attributes: unlessEmpty(EXPLICIT.map(readAttribute)),
    derived: unlessEmpty(DERIVE.map(labelOf)),
    inverses: unlessEmpty(INVERSE.map(readInverse)),
    uniques: unlessEmpty(UNIQUE.map((rule) => [labelOf(rule), ...names(rule.split(":")[1])] as const)),
    rules: unlessEmpty(WHERE.map(labelOf)),
  };
}

function readAttribute(statement: string): AttributeCell {
  const [, name, optional, type] = match(statement, /^(\w+) ?: ?(OPTIONAL )?(.*)$/);
  return optional ? [name, readTypeCell(type), "optional"] : [name, readTypeCell(type)];
}

function readInverse(statement: string): InverseCell {
  const [, name, type, attribute] = match(statement, /^(\w+) ?: ?(.*) FOR (\w+)$/);
  const cell = readTypeCell(type);
  return typeof cell === "string"
    ? [name, cell, attribute, 1, 1]
    : [name, String(cell[3]), attribute, cell[1], cell[2]];
}
