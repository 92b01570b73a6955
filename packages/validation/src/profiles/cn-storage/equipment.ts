import type { Node } from "../../engine/node.ts";
import type { Rule } from "../../engine/rule.ts";
import { clause, type Demand, inBoth } from "./clause.ts";
import { type Equipment, HVAC, PLUMBING } from "./equipment-table.ts";
import { listedPorts, requiredPorts } from "./ports.ts";
import { geometry, typedBy } from "./presence.ts";
import { UNPLACED } from "./topology.ts";
import { TYPE, typeOf } from "./typing.ts";

const CONSTITUENT_NAMES = "HasAssociations/RelatingMaterial/MaterialConstituents/Name";

const materialsOf = (object: Node | undefined): Node[] =>
  object?.all("HasAssociations").flatMap((link) => link.all("RelatingMaterial")) ?? [];

const constituentsNamed = (names: readonly string[]): Demand => ({
  reads: [CONSTITUENT_NAMES, `${TYPE}/${CONSTITUENT_NAMES}`],
  check(self) {
    const own = materialsOf(self);
    const parts = (own.length > 0 ? own : materialsOf(typeOf(self))).flatMap((set) => set.all("MaterialConstituents"));
    return parts
      .filter((part) => !names.includes(part.text("Name") ?? ""))
      .map((part) => ({
        flaw: `constituent ${part.text("Name") ?? ""}`,
        ...inBoth("constituentName", { part: part.label, Names: names.join(" or ") }, { Names: names.join(" 或 ") }),
      }));
  },
});

const placedAndDrawn = ({ clause: number, on }: Equipment): Rule[] => [
  clause(`${number}.1`, "shall", on, geometry),
  clause(`${number}.1`, "shall", on, { check: (self: Node) => (self.has("ObjectPlacement") ? undefined : UNPLACED) }),
];

/** Sections 6.5 and 6.6. */
export const equipmentRules: readonly Rule[] = [
  ...[...PLUMBING, ...HVAC].flatMap(placedAndDrawn),
  ...PLUMBING.flatMap((row) => [
    clause(`${row.clause}.2`, "shall", row.on, typedBy(`${row.on}Type`)),
    clause(`${row.clause}.2`, "shall", row.on, constituentsNamed(row.constituents)),
    clause(`${row.clause}.3`, "shall", row.on, requiredPorts(row)),
  ]),
  ...HVAC.filter(({ ports }) => Object.keys(ports).length > 0).map((row) =>
    clause(`${row.clause}.3`, "may", row.on, listedPorts(row)),
  ),
];
