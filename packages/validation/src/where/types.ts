import { Typed, type Value } from "#formats";
import { say } from "#messages/entity-rules";
import type { Graph } from "#model";
import type { Attribute, IfcClass, Type } from "#schema";
import { type Check, type Fault, onBothSides, visiting } from "../check.ts";
import { PerClass } from "../per-class.ts";
import { show } from "../wording.ts";
import { DOMAINS, type Domain } from "./type-domains.ts";

interface Stray {
  readonly rule: string;
  readonly domain: Domain;
  readonly value: Value;
}

/** Collects the values, at any depth, that are outside the domain of their type. */
type Search = (value: Value, strays: Stray[]) => void;

interface Watched {
  readonly attribute: Attribute;
  readonly search: Search;
}

const DOMAIN_OF = new Map(DOMAINS.flatMap((domain) => domain.labels.map((label) => [label, domain])));
const watchedByClass = new PerClass<readonly Watched[]>();
const searchByType = new WeakMap<Type, Search | undefined>();

/** The WHERE rules of defined types. A fault is on the instance that holds the value. */
export const typeRules: Check = {
  ...visiting((graph, faults) => (id, ifcClass) => checkInstance(graph, id, ifcClass, faults)),

  around: (trial) =>
    onBothSides(trial, (graph) => {
      const faults: Fault[] = [];
      for (const [id, { kind, attributes }] of trial.touched) {
        checkInstance(graph, id, graph.classOf(id), faults, kind === "edited" ? attributes : undefined);
      }
      return faults;
    }),

  at(graph, id) {
    const faults: Fault[] = [];
    checkInstance(graph, id, graph.classOf(id), faults);
    return faults;
  },
};

function checkInstance(
  graph: Graph,
  id: number,
  ifcClass: IfcClass | undefined,
  faults: Fault[],
  only?: ReadonlySet<number>,
): void {
  if (!ifcClass) return;
  for (const { attribute, search } of watchedIn(ifcClass)) {
    if (only && !only.has(attribute.index)) continue;
    const strays: Stray[] = [];
    search(graph.attribute(id, attribute.index), strays);
    if (strays.length > 0) faults.push(...toFaults(id, attribute.name, strays));
  }
}

function toFaults(instance: number, attribute: string, strays: readonly Stray[]): Fault[] {
  return [...new Map(strays.map(({ rule, domain }) => [rule, domain]))].map(([rule, { demand }]) => {
    const culprits = strays.filter((stray) => stray.rule === rule).map(({ value }) => value);
    const others = culprits.length > 1 ? say("moreLikeIt", { n: culprits.length - 1 }) : "";
    const message = say("outsideDomain", { attribute, value: show(culprits[0]), Demand: demand, Others: others });
    return { severity: "error", kind: "rule", rule, instance, flaw: attribute, culprits, message };
  });
}

function watchedIn(ifcClass: IfcClass): readonly Watched[] {
  const known = watchedByClass.get(ifcClass);
  if (known) return known;
  const watched = ifcClass.attributes.flatMap((attribute) => {
    const search = attribute.derived ? undefined : searchOf(attribute.type);
    return search ? [{ attribute, search }] : [];
  });
  watchedByClass.set(ifcClass, watched);
  return watched;
}

/** Undefined where no value of the type can break a rule. */
function searchOf(type: Type): Search | undefined {
  if (!searchByType.has(type)) searchByType.set(type, planSearch(type));
  return searchByType.get(type);
}

function planSearch(type: Type): Search | undefined {
  if (type.kind === "defined") {
    const inner = searchOf(type.underlying);
    const own = type.rules.flatMap((label) => {
      const rule = `${type.name}.${label}`;
      const domain = DOMAIN_OF.get(rule);
      return domain ? [{ rule, domain }] : [];
    });
    if (own.length === 0) return inner;
    return (value, strays) => {
      for (const { rule, domain } of own) if (domain.excludes(value)) strays.push({ rule, domain, value });
      inner?.(value, strays);
    };
  }
  if (type.kind === "select") {
    const options = new Map(type.options.map((option) => [option.name.toUpperCase(), searchOf(option)]));
    if (![...options.values()].some(Boolean)) return undefined;
    return (value, strays) => {
      if (value instanceof Typed) options.get(value.keyword)?.(value.value, strays);
    };
  }
  const inner = "of" in type ? searchOf(type.of) : undefined;
  if (!inner) return undefined;
  return (value, strays) => {
    if (Array.isArray(value)) for (const member of value) inner(member, strays);
  };
}
