import { Ref } from "#formats";
import { say } from "#messages/edits";
import { isA, textOf } from "../graphs/keyed-graph.ts";
import { Multimap } from "../graphs/multimap.ts";
import { CLASSIFYING } from "../reading/relations.ts";
import { classificationsOf, codeOf, ownClassificationsOf, systemOf } from "../reading/ties.ts";
import type { Draft } from "./draft.ts";
import { checkedText } from "./from-json.ts";
import { OpRefusal } from "./refusal.ts";
import { attach, detach } from "./relating.ts";

const REFERENCE = "IfcClassificationReference";

interface Coding {
  readonly system: string;
  readonly code: string;
  readonly name?: string;
}

/** Leaves the entity with this one code of its own in the system, or with none. */
export function classify(draft: Draft, id: number, op: Omit<Coding, "code"> & { readonly code: string | null }): void {
  const { system, code, name } = op;
  if (!isA(draft.graph, id, "IfcPropertyDefinition")) draft.require(id, "IfcObjectDefinition", say("notClassifiable"));
  const own = ownClassificationsOf(draft.graph, id).get(system) ?? [];
  if (code === null && own.length === 0 && classificationsOf(draft.graph, id).has(system)) {
    const message = say("codeFromType", { system, entity: draft.label(id) });
    throw new OpRefusal("InheritedClassification", message, id);
  }
  const held = own.map(({ target }) => target);
  const reference = code === null ? undefined : referenceFor(draft, { system, code, name }, held);
  for (const { target, via } of own) if (target !== reference) detach(draft, CLASSIFYING, id, via);
  if (reference !== undefined) attach(draft, CLASSIFYING, id, reference);
}

/** A reference that has the code under another name is copied, since renaming it would change other elements. */
function referenceFor(draft: Draft, { system, code, name }: Coding, held: readonly number[]): number {
  const { graph } = draft;
  const [references, key] = [referencesIn(draft), JSON.stringify([system, code])];
  const coded = [...held, ...(references.get(key) ?? [])].filter(
    (id) => graph.has(id) && codeOf(graph, id) === code && systemOf(graph, id) === system,
  );
  const named = coded.find((id) => name === undefined || textOf(graph, id, "Name") === name);
  if (named !== undefined) return named;
  const Name = name === undefined ? null : checkedText(name);
  const original = coded.find((id) => isA(graph, id, REFERENCE));
  const made =
    original === undefined
      ? draft.create(REFERENCE, {
          Identification: checkedText(code),
          ItemReference: code,
          Name,
          ReferencedSource: system === "" ? null : new Ref(systemNamed(draft, system)),
        })
      : draft.copy(original, new Map([[draft.attributeOf(original, "Name").index, Name]]));
  references.add(key, made);
  return made;
}

function systemNamed(draft: Draft, name: string): number {
  const { graph } = draft;
  const ifcClass = draft.classNamed("IfcClassification");
  const [known] = [...graph.idsOf(ifcClass)].filter((id) => textOf(graph, id, "Name") === name).sort((a, b) => a - b);
  // IFC2X3 requires a source and an edition.
  const unknown = ifcClass.attribute("Source")?.optional ? null : "Unknown";
  return known ?? draft.create(ifcClass.name, { Source: unknown, Edition: unknown, Name: checkedText(name) });
}

const indexes = new WeakMap<Draft, Multimap<string, number>>();

/** By system and code. Read once for a commit, which may classify every element from a system of thousands of codes. */
function referencesIn(draft: Draft): Multimap<string, number> {
  const { graph } = draft;
  let index = indexes.get(draft);
  if (index) return index;
  index = new Multimap();
  for (const id of Float64Array.from(graph.idsOf(draft.classNamed(REFERENCE))).sort()) {
    index.add(JSON.stringify([systemOf(graph, id), codeOf(graph, id)]), id);
  }
  indexes.set(draft, index);
  return index;
}
