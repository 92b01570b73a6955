import { findSchema, SCHEMA_NAMES } from "#schema";

export interface ChineseNames {
  classes: Record<string, string>;
  attributes: Record<string, string>;
  sets: Record<string, string>;
  /** By `Set.Property`. */
  properties: Record<string, string>;
}

type Kind = keyof ChineseNames;

const schemas = SCHEMA_NAMES.flatMap((name) => findSchema(name) ?? []).flatMap((schema) => [
  schema,
  schema.firstRelease() ?? schema,
]);
const classes = schemas.flatMap((schema) => schema.classes);
const classNames = new Set(classes.map(({ name }) => name));
const attributeNames = new Set(classes.flatMap(({ attributes }) => attributes.map(({ name }) => name)));
const templates = (set: string) => schemas.flatMap((schema) => schema.findTemplate(set) ?? []);

/** Characters, with no Latin letter but those of a shape or an axis, as in "T形" and "X向". */
const LEGIBLE = /^(?=.*\p{sc=Han})(?!.*[A-Z]{2})(?:\p{sc=Han}|[A-Z]|[23]D|-)+\d?$/u;
/** In a sentence nothing marks where a name starts, so only those after these words are taken. */
const ATTRIBUTE_IN_CLAUSE = /(?:宜包含|可包括属性|应提供|\)、)(\p{sc=Han}+)\((\w+)\)/gu;

/** Each name and identifier of a table's row, given as "name (Identifier)" or in two cells side by side. */
function* pairsOfRow(line: string): Generator<[string, string]> {
  const cells = line.split(/[|\t]/);
  for (const [index, cell] of cells.entries()) {
    const bracketed = /^([^(]+)\((\w+)\)/.exec(cell);
    if (bracketed) yield [bracketed[1], bracketed[2]];
    else if (/^Q_/.test(cells[index + 1] ?? "") && index > 0) yield [cells[index - 1], cell];
    // A row that names a class has a number first. Other rows name a class's role, or an option of a select.
    else if (/^Ifc\w+$/.test(cell) && /^\d+$/.test(cells[index - 2] ?? "")) yield [cells[index - 1], cell];
  }
}

function* readingsOf(text: string): Generator<[Kind, string, string]> {
  let set = "";
  for (const scanned of text.split(/\r?\n/)) {
    const line = scanned.normalize("NFKC").replace(/<[^<>|\t]*>|\\| /g, "");
    if (!/[|\t]/.test(line)) {
      const heading = /^\d+\.\d+\.\d+([^(]+)\((Ifc\w+)\)/.exec(line);
      if (heading && classNames.has(heading[2])) yield ["classes", heading[2], heading[1]];
      for (const [, name, id] of line.matchAll(ATTRIBUTE_IN_CLAUSE)) {
        if (attributeNames.has(id)) yield ["attributes", id, name];
      }
      continue;
    }
    // A set whose identifier is garbled must not hand its properties to the set before it.
    if (/^\|?\d+[|\t]/.test(line)) set = "";
    for (const [name, id] of pairsOfRow(line)) {
      if (classNames.has(id)) yield ["classes", id, name];
      else if (templates(id).length > 0) {
        set = id;
        yield ["sets", id, name];
      } else if (templates(set).some(({ properties }) => properties.has(id)))
        yield ["properties", `${set}.${id}`, name];
    }
  }
}

/**
 * The names in scanned texts whose identifiers the schemas have, letter for letter. Of two names for one identifier the
 * first is kept, which is that of the standard's table of identifiers. A name with a misreading in it is left out.
 */
export function readChineseNames(texts: readonly string[], misreadings: readonly string[] = []): ChineseNames {
  const names: ChineseNames = { classes: {}, attributes: {}, sets: {}, properties: {} };
  for (const [kind, id, name] of texts.flatMap((text) => [...readingsOf(text)])) {
    if (LEGIBLE.test(name) && !misreadings.some((word) => name.includes(word))) names[kind][id] ??= name;
  }
  return names;
}
