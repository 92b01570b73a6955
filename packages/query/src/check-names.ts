// A name that the schema lacks is a mistake, where it would otherwise just find nothing.

import type { Steps } from "#formats";
import { say } from "#messages/queries";
import { kindName, unitTypeOf } from "#model";
import { nearMatches } from "#protocol";
import type { IfcClass, Schema } from "#schema";
import type { Lookups } from "./paths/lookups.ts";
import { mistakeAt, unknownName } from "./syntax/mistake.ts";
import { type ColumnPath, isKeyword, isSystemName, PATH_KEYWORDS } from "./syntax/parse-path.ts";
import { type Comparison, type Facet, type Filter, isSource, type Query, RELATIONS } from "./syntax/parse-query.ts";
import { quoteWord, type Word } from "./syntax/scanner.ts";
import {
  allSchemas,
  attributeNamesOf,
  DEFAULT_CLASSES,
  isStandardProperty,
  namesOf,
  withSubtypes,
} from "./syntax/schema-names.ts";

const SETS_PER_STEP = 64;

/** A model, or only its schema, which knows no names but the standard ones. */
type Names = Lookups | { readonly graph: { readonly schema: Schema } };

/** The other schemas are loaded only when the model's own does not do. */
const inSome = (schema: Schema, anySchema: boolean, test: (schema: Schema) => boolean): boolean =>
  test(schema) || (anySchema && allSchemas().some(test));

/** The classes that a group has added before a facet. */
function classNamesBefore(group: readonly Facet[], end: number): string[] {
  const before = group.slice(0, end);
  const names = before.flatMap((facet) =>
    isSource(facet) && !facet.negated ? [facet.kind === "class" ? facet.name.text : "IfcRoot"] : [],
  );
  return names.length > 0 && isSource(before[0]) ? [...new Set(names)] : [...DEFAULT_CLASSES, ...names];
}

const classesNamed = (schema: Schema, names: readonly string[]): IfcClass[] =>
  names.flatMap((name) => schema.findClass(name) ?? []).flatMap(withSubtypes);

const hasAttribute = (ifcClass: IfcClass, name: string): boolean =>
  ifcClass.attribute(name) !== undefined ||
  ifcClass.inverse(name) !== undefined ||
  ifcClass.children.some((child) => hasAttribute(child, name));

/** Throws the first mistake. Returns the filters whose bare name is a property's, and not an attribute's. */
export function* checkQuery(lookups: Names, { groups, anySchema }: Query): Steps<Set<Filter>> {
  const { schema } = lookups.graph;
  const properties = new Set<Filter>();
  for (const group of groups) {
    for (const [at, facet] of group.entries()) {
      if (facet.kind === "class") checkClass(schema, facet.name, anySchema);
      else if (facet.kind === "path") yield* checkPath(lookups, facet.path);
      else if (facet.kind === "property") yield* checkSetName(lookups, facet.set, facet.name);
      else if (facet.kind === "attribute" && facet.name.text !== "PredefinedType") {
        const names = classNamesBefore(group, at);
        const { text } = facet.name;
        const has = (each: Schema): boolean =>
          names.flatMap((name) => each.findClass(name) ?? []).some((ifcClass) => hasAttribute(ifcClass, text));
        if (inSome(schema, anySchema, has)) checkUnit(schema, names, text, facet.comparison);
        else {
          yield* checkProperty(lookups, facet.name, names, anySchema);
          properties.add(facet);
        }
      }
    }
  }
  return properties;
}

function checkClass(schema: Schema, { text, place }: Word, anySchema: boolean): void {
  if (inSome(schema, anySchema, (each) => each.findClass(text) !== undefined)) return;
  const names = (anySchema ? allSchemas() : [schema]).flatMap(({ classes }) => classes.map(({ name }) => name));
  throw unknownName(
    place,
    (name) => say("noSuchClass", { schema: anySchema ? "IFC" : schema.name, name }),
    text,
    names,
  );
}

function checkUnit(schema: Schema, classNames: string[], name: string, { quantity, place }: Comparison): void {
  if (!quantity?.kind) return;
  const kinds = classesNamed(schema, classNames).flatMap((ifcClass) => {
    const type = ifcClass.attribute(name)?.type;
    return type ? [type.kind === "defined" ? unitTypeOf(type.name) : undefined] : [];
  });
  const [kind] = kinds;
  if (kind === undefined || kinds.some((each) => each === undefined || each === quantity.kind)) return;
  throw mistakeAt(place, say("unitKind", { name, kind: kindName(kind), unitKind: kindName(quantity.kind) }));
}

function* checkProperty(lookups: Names, { text, place }: Word, classNames: string[], anySchema: boolean): Steps {
  const { schema } = lookups.graph;
  const known = new Set([...attributeNamesOf(classesNamed(schema, classNames)), ...RELATIONS]);
  const isStandard = inSome(schema, anySchema, (each) => isStandardProperty(each, text));
  // `Type=` and `Material=` are slips for the relations, whatever properties are called so.
  const isRelation = RELATIONS.some((relation) => relation === text.toLowerCase());
  if (!isRelation) {
    if (isStandard) return;
    if (!("idsOf" in lookups)) {
      const near = [...nearMatches(text, known), `*.${text}`];
      throw mistakeAt(place, say("notAttribute", { text: JSON.stringify(text) }), near);
    }
    for (const [at, id] of lookups.idsOf("IfcPropertySetDefinition").entries()) {
      for (const { name } of lookups.propertiesOf(lookups.set(id))) known.add(name);
      if (known.has(text)) return;
      if (at % SETS_PER_STEP === 0) yield;
    }
  }
  const cause = say("noSuchAttribute", {
    Classes: classNames.join(" or "),
    Also: isRelation ? "" : say("orProperty"),
    text: JSON.stringify(text),
  });
  throw mistakeAt(place, cause, nearMatches(text, known).map(quoteWord));
}

function* hasSet(lookups: Names, name: string): Steps<boolean> {
  if (lookups.graph.schema.findTemplate(name)) return true;
  if (!("idsOf" in lookups)) return false;
  for (const className of ["IfcPropertySetDefinition", "IfcExtendedProperties", "IfcExtendedMaterialProperties"]) {
    for (const [at, id] of lookups.idsOf(className).entries()) {
      if (lookups.set(id).name === name) return true;
      if (at % SETS_PER_STEP === 0) yield;
    }
  }
  return false;
}

/** `type.Name=x` reads as a property of a set called "type", which hardly any model has. */
function* checkSetName(lookups: Names, set: Word, name: Word): Steps {
  if (set.quoted || !isKeyword(set) || (yield* hasSet(lookups, set.text))) return;
  const place = { ...set.place, end: name.place.end };
  throw mistakeAt(place, say("pathPrefix"), [`query:${place.source.slice(place.start, place.end)}`]);
}

/** A name that is no keyword or attribute is a set's. That is a mistake at the end of a path, or close to a keyword. */
export function* checkPath(lookups: Names, { keys, anySchema }: ColumnPath): Steps {
  const { schema } = lookups.graph;
  for (const [at, key] of keys.entries()) {
    const { text, place } = key;
    if (key.pattern || (keys[at - 1]?.text === "classification" && isSystemName(key))) return;
    if (isKeyword(key) || /^\d+$/.test(text)) continue;
    const isLast = at === keys.length - 1;
    const isAttribute = inSome(schema, anySchema, (each) => namesOf(each).attributes.has(text));
    // What follows may be a property, since a set can be named as some attribute is.
    if (isAttribute && at >= keys.length - 2) return;
    if (isAttribute) continue;
    const keywords = PATH_KEYWORDS.filter(({ length }) => length > 3);
    const isSuspect = isLast || (!key.quoted && /^[a-z]+$/.test(text) && nearMatches(text, keywords).length > 0);
    if (!isSuspect || (yield* hasSet(lookups, text))) return;
    if (isLast && isStandardProperty(schema, text)) {
      throw mistakeAt(place, say("setNeeded", { text }), [`*.${text}`]);
    }
    const known = isLast ? [...keywords, ...namesOf(schema).attributes] : keywords;
    throw unknownName(place, (name) => say("noSuchStep", { name }), text, known);
  }
}
