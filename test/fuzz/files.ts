import { ok } from "node:assert";
import { readFileSync } from "node:fs";
import { readStep, unpack, writeIfcXml } from "#formats";
import { ModelState } from "#model";
import { checkModel } from "#validation";
import { idsCheck, parseIds } from "../../packages/validation/src/ids/index.ts";
import { entity, facet, idsText, specification } from "../support/models/ids-text.ts";
import { SCHEMAS, smallModel } from "../support/models/small-model.ts";
import { mutateBytes, pick, type Random } from "./mutate.ts";

const STEP_TOKENS = [
  ..."()',;#$*\"\\.=\n\0",
  ...["/*", "*/", "\\X2\\", "\\X0\\", "'\\X4\\FFFFFFFF\\X0\\'", "\\S\\", "\\PZ\\", "ENDSEC;", "DATA;", "\xff\xfe"],
  ...["()", "(())", "($)", "''", ".T.", "#45", "(#45,#45)", "#999", "IFCLABEL(", "IFCLABEL($)", "IFCREAL((1.))"],
];
const XML_TOKENS = [
  ..."<>&\"' \n\0",
  ...["<a>", "</a>", "<![CDATA[", "<!--", "<?x ", "&#0;", "&#x10FFFF;", "&a;", "<!DOCTYPE a>", "\xff\xfe", "NaN"],
  ...[' xsi:nil="true"', ' ref="i45"', ' id="i45"', ' xmlns=""', "i45", "constructor", "__proto__", "1 2 3"],
];
const PATTERN_TOKENS = [..."()[]{}|*+?^\\", "(a*)*", "{1000}", "{2,1}", "\\p{", "\\p{IsGreek}", "[a-[b]]", "[z-a]"];

const STEP = SCHEMAS.map((schema) => smallModel(schema));
const XML = STEP.map((bytes) => Buffer.concat([...writeIfcXml(readStep(bytes))]));
const IDS = [
  readFileSync(new URL("../../examples/building.ids", import.meta.url)),
  Buffer.from(
    idsText(
      specification(
        entity({ pattern: "IFC(WALL|DOOR)[A-Z]{0,12}\\d*" }),
        facet("attribute", { name: "Name", value: { minLength: 1, maxLength: 20 } }) +
          facet("material", { value: { enumeration: ["Brick", "Steel"] } }) +
          facet("classification", { system: { pattern: "[\\p{L}-[a-c]]+" } }, 'cardinality="optional"') +
          `<partOf relation="IFCRELCONTAINEDINSPATIALSTRUCTURE">${entity("IFCBUILDINGSTOREY")}</partOf>`,
      ),
      specification(
        entity("IFCWALL", { predefinedType: "STANDARD" }),
        facet("property", {
          propertySet: { pattern: "Pset_.*" },
          baseName: "ThermalTransmittance",
          value: { base: "double", minInclusive: 0, maxExclusive: 0.5 },
        }),
      ),
    ),
  ),
];
const GRAPHS = STEP.map((bytes) => ModelState.open(readStep(bytes)).graph);

/** What a server does with an upload. Once a file is taken, nothing may fail on it, not even with a refusal. */
async function importFile(upload: Uint8Array): Promise<void> {
  const bytes = await unpack(upload, { maxBytes: 10_000_000 });
  const state = ModelState.open(readStep(bytes));
  try {
    for (let row = 0; row < state.file.count; row++) state.file.args(row);
    state.entities({ limit: 1000 });
    checkModel(state.graph);
    Array.from(writeIfcXml(state.file));
    ok(Buffer.concat(state.export()).equals(bytes), "the export differs from the file");
  } catch (cause) {
    throw new Error(`After the import: ${cause instanceof Error ? cause.stack : cause}`);
  }
}

export const step = (random: Random) => importFile(mutateBytes(random, pick(random, STEP), STEP_TOKENS));

export const ifcxml = (random: Random) => importFile(mutateBytes(random, pick(random, XML), XML_TOKENS));

export function ids(random: Random): void {
  const bytes = mutateBytes(random, pick(random, IDS), pick(random, [XML_TOKENS, PATTERN_TOKENS]));
  idsCheck(parseIds(bytes, "fuzz")).everywhere(pick(random, GRAPHS));
}
