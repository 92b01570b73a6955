import type { Found } from "../paths/found.ts";
import type { Lookups } from "../paths/lookups.ts";
import { filteredValue, setsMatching } from "../paths/properties.ts";
import * as related from "../paths/related.ts";
import { walkPath } from "../paths/walk-path.ts";
import type { Comparison, Facet, Filter, Relation } from "../syntax/parse-query.ts";
import type { Pattern } from "../syntax/pattern.ts";
import { plainTest, valueTest } from "./compare.ts";
import { factTest, type QueryFacts } from "./facts.ts";

export type Predicate = (id: number) => boolean;

/** It remembers answers, so it holds only until the next commit. `isProperty` says that an attribute filter names one. */
export function predicateOf(
  lookups: Lookups,
  filter: Filter,
  group: readonly Facet[],
  facts: QueryFacts,
  isProperty: boolean,
): Predicate {
  const { comparison } = filter;
  if (filter.kind === "relation" || filter.kind === "fact") {
    const passes =
      filter.kind === "fact"
        ? factTest(lookups, filter.fact, comparison, group, facts)
        : relationTest(lookups, filter.relation, comparison);
    return comparison.negated ? (id) => !passes(id) : passes;
  }
  const test = valueTest(lookups, comparison);
  if (filter.kind === "path") return (id) => test(walkPath(lookups, id, filter.path));
  const name = filter.name.pattern ?? filter.name.text;
  if (isProperty || (filter.kind === "property" && filter.set.pattern && filter.set.text === "*")) {
    const plain = valueTest(lookups, { ...comparison, negated: false });
    return (id) => plain(valuesInAnySet(lookups, id, name)) !== comparison.negated;
  }
  if (filter.kind === "attribute") {
    if (name === "PredefinedType") return (id) => test(related.predefinedTypeOf(lookups, id));
    return (id) => test(lookups.attribute(id, filter.name.text));
  }
  const set = filter.set.pattern ?? filter.set.text;
  if (typeof set === "string" && typeof name === "string") return (id) => test(filteredValue(lookups, id, set, name));
  return (id) => test(firstValue(lookups, id, set, name));
}

function valuesInAnySet(lookups: Lookups, id: number, name: string | Pattern): Found[] {
  const values: Found[] = [];
  for (const set of setsMatching(lookups, id, undefined, name).values()) {
    for (const value of set.values()) if (value !== null) values.push(value);
  }
  return values;
}

/** Of the properties that patterns match, IfcOpenShell compares only the first. */
function firstValue(lookups: Lookups, id: number, set: string | Pattern, name: string | Pattern): Found {
  for (const values of setsMatching(lookups, id, set, name).values()) {
    for (const value of values.values()) if (value !== null || typeof name !== "string") return value;
  }
  return null;
}

function remembered(test: Predicate): Predicate {
  const answers = new Map<number, boolean>();
  return (id) => {
    let answer = answers.get(id);
    if (answer === undefined) {
      answer = test(id);
      answers.set(id, answer);
    }
    return answer;
  };
}

/** Without the comparison's `!`. NULL asks for the entities that have no such relation. */
function relationTest(lookups: Lookups, relation: Relation, comparison: Comparison): Predicate {
  const isNull = comparison.value === null;
  const plain = plainTest(lookups, comparison);
  const by = (...names: string[]): Predicate =>
    remembered((id) => isNull || names.some((name) => plain(lookups.attribute(id, name))));
  const named = by("Name", "GlobalId");
  const through =
    (first: (lookups: Lookups, id: number) => number | undefined, test: Predicate): Predicate =>
    (id) => {
      const target = first(lookups, id);
      return (target !== undefined && test(target)) !== isNull;
    };
  switch (relation) {
    case "type":
      return through((_, id) => lookups.typeOf(id), named);
    case "material": {
      const matches = by("Name", "Category");
      const holds = remembered((material) => related.materialsIn(lookups, material).some(matches));
      return through(related.materialOf, holds);
    }
    case "location":
      return through(
        related.locationOf,
        remembered((location) => related.enclosing(lookups, location).some(named)),
      );
    case "classification": {
      const matches = by("Name", "Identification", "ItemReference");
      return (id) => related.referencesOf(lookups, id).some(matches) !== isNull;
    }
    case "group":
      return (id) => related.groupsOf(lookups, id).some(named) !== isNull;
    case "parent":
      return isNull ? (id) => related.parentOf(lookups, id) === undefined : descendantTest(lookups, named);
  }
}

/** A parent that matches is selected along with all that is below it. */
function descendantTest(lookups: Lookups, named: Predicate): Predicate {
  const isOrIsBelow = remembered((id) => {
    const line = new Set([id]);
    for (const each of line) {
      if (named(each)) return true;
      for (const parent of related.parentsOf(lookups, each)) line.add(parent);
    }
    return false;
  });
  return (id) => related.parentsOf(lookups, id).some(isOrIsBelow) || (named(id) && related.isParent(lookups, id));
}
