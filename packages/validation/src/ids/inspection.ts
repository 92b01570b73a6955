import { say } from "#messages/ids";
import type { Graph } from "#model";
import { shorten } from "#protocol";
import type { IfcClass } from "#schema";
import type { Fault } from "../check.ts";
import { Node } from "../engine/node.ts";
import { show } from "../wording.ts";
import type { Requirement, Specification } from "./specification.ts";
import { Units } from "./units.ts";

const MAX_FOUND = 6;
const MAX_QUOTED = 500;
const IDS_ERROR = { severity: "error", kind: "ids" } as const;

/** Holds one revision of a model to specifications. */
export class Inspection {
  readonly units: Units;

  constructor(
    private readonly graph: Graph,
    private readonly classesOf: (specification: Specification) => ReadonlySet<IfcClass>,
  ) {
    this.units = new Units(graph);
  }

  /** The instances of the classes that it can apply to. */
  *candidates(specification: Specification): Iterable<number> {
    const classes = this.classesOf(specification);
    for (const ifcClass of classes) {
      let above = ifcClass.parent;
      while (above && !classes.has(above)) above = above.parent;
      if (!above) yield* this.graph.idsOf(ifcClass);
    }
  }

  /** Those that it applies to. */
  *subjects(specification: Specification, ids: Iterable<number>): Generator<Node> {
    const classes = this.classesOf(specification);
    for (const id of ids) {
      const ifcClass = this.graph.classOf(id);
      if (!ifcClass || !classes.has(ifcClass)) continue;
      const node = Node.subject(this.graph, id, ifcClass);
      if (specification.applicability.every((facet) => facet.test(node, this.units).verdict === "matches")) yield node;
    }
  }

  faultsOf(specification: Specification, node: Node): Fault[] {
    const { rule, name, cardinality, requirements } = specification;
    const place = { ...IDS_ERROR, rule, instance: node.id };
    if (cardinality === "prohibited") {
      return [
        {
          ...place,
          flaw: "prohibited",
          culprits: [],
          message: say("prohibited", { name: show(name), Scope: scopeOf(specification) }),
        },
      ];
    }
    return requirements.flatMap((requirement, at) => {
      const { verdict, found } = requirement.facet.test(node, this.units);
      const passes =
        requirement.cardinality === "prohibited"
          ? verdict !== "matches"
          : verdict === "matches" || (verdict === "absent" && requirement.cardinality === "optional");
      if (passes) return [];
      const culprits = [...new Set(found())];
      return { ...place, flaw: String(at), culprits, message: explain(name, requirement, culprits) };
    });
  }
}

/** The fault of a required specification that applies to nothing. */
export function unmet(specification: Specification): Fault {
  const { rule, name } = specification;
  const message = say("noneApplicable", { name: show(name), Scope: scopeOf(specification) });
  return { ...IDS_ERROR, rule, instance: 0, flaw: "required", culprits: [], message };
}

/** A note, since the pattern is valid. In an applicability it would otherwise pass every element unseen. */
export function doubtsAbout({ rule, name, doubts }: Specification): Fault[] {
  return Array.from(doubts, ([pattern, reason]) => {
    const message = say("doubtfulPattern", { pattern: show(pattern), name: show(name), Reason: reason });
    return { severity: "note", kind: "ids", rule, instance: 0, flaw: `pattern ${pattern}`, culprits: [], message };
  });
}

function scopeOf({ applicability }: Specification): string {
  return clip(applicability.map(({ wanted }) => wanted).join(" and "));
}

function explain(name: string, { facet, cardinality, instructions }: Requirement, found: readonly string[]): string {
  const more = found.length > MAX_FOUND ? say("andMore", { n: found.length - MAX_FOUND }) : "";

  return say("unmet", {
    Found: found.slice(0, MAX_FOUND).join(", "),
    More: more,
    name: show(name),
    verb: cardinality,
    Wanted: clip(facet.wanted),
    instructed: Boolean(instructions),
    adviceVerbatim: clip(instructions ?? "").replace(/\.$/, ""),
  });
}

/** Text of the IDS file is repeated in every finding. */
function clip(text: string): string {
  return shorten(text, MAX_QUOTED);
}
