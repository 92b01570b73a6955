import { say } from "#messages/conflicts";
import type { IdentityMatch } from "#protocol";
import type { Features } from "./features.ts";

/** What two objects must have in common. Undefined where a rule says nothing of an object. */
export type Signature = (features: Features, id: number) => readonly (string | number)[] | undefined;

/** It pairs two objects if they are the only ones on their sides with their signature. */
export interface Rule {
  readonly by: IdentityMatch["by"];
  readonly signature: Signature;
  /** The signature must be the only one among the matched objects too. */
  readonly amongAll?: true;
  readonly doubt?: string;
}

/** An opening or a port means nothing without its element, and exporters give it the Tag of another. */
const hangs = (f: Features, id: number): boolean => f.is(id, "IfcFeatureElement") || f.is(id, "IfcPort");
/** Many of these share a name, and one can be replaced by another of that name. */
const isBuilt = (f: Features, id: number): boolean =>
  f.is(id, "IfcProduct") && (!f.is(id, "IfcSpatialStructureElement") || f.is(id, "IfcSpace"));

/** Undefined unless it has each of the `needed`. */
const having = (needed: readonly string[], ...others: (string | number)[]): (string | number)[] | undefined =>
  needed.includes("") ? undefined : [...needed, ...others];

export const TAG: Signature = (f, id) => (hangs(f, id) ? undefined : having([f.tag(id)], f.kind(id)));

export const PLACE_AND_SHAPE: Signature = (f, id) => having([f.place(id), f.shape(id)], f.kind(id));

/** All that shows of an object. An element with neither place nor shape shows too little. */
export const APPEARANCE: Signature = (f, id) => {
  if (hangs(f, id) ? f.host(id) === "" : isBuilt(f, id) && f.place(id) + f.shape(id) === "") return undefined;
  return [f.kind(id), f.type(id), f.place(id), f.shape(id), f.attributes(id), hangs(f, id) ? f.host(id) : ""];
};

const refined =
  (signature: Signature, more: (features: Features, id: number) => string | number): Signature =>
  (f, id) =>
    signature(f, id)?.concat(more(f, id));

const standing: Signature = (f, id) => (hangs(f, id) ? undefined : PLACE_AND_SHAPE(f, id)?.concat(f.type(id)));
const shaped: Signature = (f, id) => (standing(f, id) ? APPEARANCE(f, id) : undefined);
const withProperties = (signature: Signature): Signature => refined(signature, (f, id) => f.properties(id));
const related = refined(APPEARANCE, (f, id) => f.neighbours(id));

/** Of objects that lie in one another, the later rules tell which is which. */
export const BY_PLACE: readonly Rule[] = [standing, shaped, refined(shaped, (f, id) => f.tag(id))].map((signature) => ({
  by: "place",
  signature,
}));

const relation = (signature: Signature): Rule => ({ by: "relation", signature });

/** Each match may allow another, so these are tried until none finds any. */
export const BY_RELATION: readonly Rule[] = [
  relation((f, id) => (hangs(f, id) ? having([f.host(id), f.members(id)], f.kind(id)) : undefined)),
  relation((f, id) => (hangs(f, id) ? having([f.host(id), f.place(id)], f.kind(id), f.shape(id)) : undefined)),
  relation((f, id) =>
    hangs(f, id) ? having([f.host(id), f.localPlace(id)], f.kind(id), f.shape(id), f.name(id)) : undefined,
  ),
  relation((f, id) => (hangs(f, id) ? undefined : having([f.members(id), f.name(id)], f.kind(id)))),
  // A whole is its parts, whatever it is called. A type or a group with another name may be another.
  relation((f, id) =>
    f.is(id, "IfcProduct") && !hangs(f, id) && f.shape(id) === "" ? having([f.members(id)], f.kind(id)) : undefined,
  ),
  relation(related),
  relation(withProperties(related)),
  relation(refined(withProperties(related), (f, id) => f.tag(id))),
  {
    ...relation((f, id) => (isBuilt(f, id) ? undefined : having([f.name(id)], f.kind(id), f.place(id)))),
    amongAll: true,
  },
];

export const GUESSES: readonly Rule[] = [
  {
    by: "tag",
    signature: (f, id) => (f.is(id, "IfcElement") && !hangs(f, id) ? having([f.tag(id)]) : undefined),
    amongAll: true,
    doubt: say("tagButOtherClass"),
  },
  {
    by: "place",
    signature: PLACE_AND_SHAPE,
    doubt: say("placeAndShape"),
  },
  {
    by: "place",
    signature: (f, id) => having([f.place(id), f.type(id) || f.name(id)], f.kind(id)),
    doubt: say("placeOnly"),
  },
  {
    by: "relation",
    signature: (f, id) => having([f.members(id)], f.kind(id)),
    doubt: say("sameContent"),
  },
  {
    by: "relation",
    signature: (f, id) => having([f.name(id)], f.kind(id), f.container(id)),
    doubt: say("nameAndContainer"),
  },
  {
    by: "place",
    signature: (f, id) => having([f.shape(id)], f.kind(id), f.type(id), f.container(id)),
    doubt: say("typeAndShape"),
  },
];
