import { refsIn } from "#formats";
import { attributeValue, isA, isEntity, targetOf, textOf } from "../graphs/keyed-graph.ts";
import { isRelationship } from "../merge/relationships.ts";
import { isSet } from "../merge/traits.ts";
import { type Frame, localFrame, worldFrame } from "../ops/frames.ts";
import { hashText, mix, pool } from "../push/hashing.ts";
import type { Side } from "../push/side.ts";
import { lengthUnit } from "../reading/length-unit.ts";
import { ownSetsOf } from "../reading/properties.ts";
import {
  AGGREGATION,
  CONTAINMENT,
  containerOf,
  FILLING,
  GROUPING,
  membersOf,
  NESTING,
  PORTS,
  referredBy,
  TYPING,
  tiesOf,
  typeOf,
  VOIDING,
} from "../reading/relations.ts";

/** Two exports of one place differ by rounding noise, which is far below these. */
const [PLACE_METRES, DIRECTION] = [1e-4, 1e-5];
/** Off the round numbers on which buildings are drawn, so that noise does not tip a value into the next step. */
const STEP_OFFSET = 0.382;
const HOLDING = [CONTAINMENT, AGGREGATION, NESTING, TYPING, GROUPING, FILLING];
const HANGING = [VOIDING, PORTS, NESTING, AGGREGATION];

/** What an object can be known by without its GlobalId. Equal on two sides means alike; "" means that it has none. */
export class Features {
  private readonly step: number;
  readonly place = remembered((id) => this.placeOf(id));
  readonly shape = remembered((id) => this.shapeOf(id));

  /** `isKnown` says whether an entity is matched by now. */
  constructor(
    readonly side: Side,
    private readonly isKnown: (id: number) => boolean,
  ) {
    this.step = PLACE_METRES / (lengthUnit(side.graph)?.metres ?? 1);
  }

  is(id: number, type: string): boolean {
    return isA(this.side.graph, id, type);
  }

  /** The class. Exporters choose between IfcWall and IfcWallStandardCase by the shape, so those are one. */
  kind(id: number): string {
    return (this.side.graph.keywordOf(id) ?? "")
      .replace(/(STANDARD|ELEMENTED)CASE$/, "")
      .replace(/^IFCOPENING$/, "IFCOPENINGELEMENT");
  }

  tag(id: number): string {
    return textOf(this.side.graph, id, "Tag")?.trim() ?? "";
  }

  name(id: number): string {
    return textOf(this.side.graph, id, "Name") ?? "";
  }

  /** By name, since a type may have a new GlobalId as well. */
  type(id: number): string {
    const type = typeOf(this.side.graph, id);
    return type ? this.name(type.target) : (textOf(this.side.graph, id, "ObjectType") ?? "");
  }

  /** Its place in what it hangs on. */
  localPlace(id: number): string {
    const placement = targetOf(this.side.graph, id, "ObjectPlacement");
    const frame = placement === undefined ? undefined : localFrame(this.side.graph, placement);
    return frame ? this.rounded(frame) : "";
  }

  /** All that it says itself, but for references and its Tag. */
  attributes(id: number): number {
    const { side } = this;
    const tag = side.graph.classOf(id)?.attribute("Tag")?.index;
    const own = side.graph
      .args(id)
      .map((value, at) => (at < 2 || at === tag || refsIn(value).length > 0 ? null : value));
    return side.valueHash(own);
  }

  properties(id: number): number {
    const { side } = this;
    const sets = new Set([...ownSetsOf(side.graph, id), ...referredBy(side.graph, id, "HasPropertySets")]);
    return [...sets].map((set) => side.content(set)).reduce(pool, 0);
  }

  container(id: number): string {
    return this.known([containerOf(this.side.graph, id)?.target ?? id].filter((other) => other !== id));
  }

  /** The matched element of an opening or a port, or the whole of a part. */
  host(id: number): string {
    return this.known(HANGING.flatMap((kind) => tiesOf(this.side.graph, id, kind).map(({ target }) => target)));
  }

  /** The matched parts, contents, occurrences, members or fillings. */
  members(id: number): string {
    return this.known(HOLDING.flatMap((kind) => membersOf(this.side.graph, id, kind)));
  }

  /** Every matched object that it is related to, with its role. */
  neighbours(id: number): number {
    const { side } = this;
    const { graph } = side;
    let hash = 0;
    for (const { source, attribute } of graph.referrers(id)) {
      if (!isRelationship(graph, source)) continue;
      const role = hashText(`${graph.keywordOf(source)} ${attribute}`);
      for (let index = 2; index < graph.argCount(source); index++) {
        for (const other of index === attribute ? [] : refsIn(graph.attribute(source, index))) {
          const counts = isEntity(graph, other) && !isSet(graph, other) && this.isKnown(other);
          if (counts) hash = pool(hash, mix(role, side.token(other)));
        }
      }
    }
    return hash;
  }

  private known(ids: readonly number[]): string {
    const tokens = ids.filter(this.isKnown).map((id) => mix(1, this.side.token(id)));
    return tokens.length > 0 ? String(tokens.reduce(pool, 0)) : "";
  }

  private placeOf(id: number): string {
    const { side } = this;
    const { graph } = side;
    const placement = targetOf(graph, id, "ObjectPlacement");
    if (placement === undefined) return "";
    const frame = worldFrame(graph, placement);
    if (frame) return this.rounded(frame);
    // On a grid or an alignment, the place is the chain of placements as it is written.
    const chain = new Set([placement]);
    for (const each of chain) chain.add(targetOf(graph, each, "PlacementRelTo") ?? each);
    const parts = ["RelativePlacement", "PlacementLocation", "PlacementRefDirection", "Distance", "Orientation"];
    return [...chain].map((each) => side.valueHash(parts.map((name) => attributeValue(graph, each, name)))).join();
  }

  private shapeOf(id: number): string {
    const { side } = this;
    const shapes = [
      ...referredBy(side.graph, id, "Representation").flatMap((shape) =>
        referredBy(side.graph, shape, "Representations"),
      ),
      ...referredBy(side.graph, id, "RepresentationMaps"),
    ];
    return shapes.length > 0 ? String(shapes.map((shape) => side.hash(shape)).reduce(pool, 0)) : "";
  }

  private rounded({ origin, x, z }: Frame): string {
    const steps = [...origin.map((value) => value / this.step), ...[...x, ...z].map((value) => value / DIRECTION)];
    return steps.map((value) => Math.floor(value + STEP_OFFSET)).join();
  }
}

function remembered(read: (id: number) => string): (id: number) => string {
  const known = new Map<number, string>();
  return (id) => {
    const value = known.get(id) ?? read(id);
    known.set(id, value);
    return value;
  };
}
