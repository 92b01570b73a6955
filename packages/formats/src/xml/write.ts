import { say } from "#messages/reading";
import { problemError } from "#protocol";
import { isDraftSchema, nearestSchema, SCHEMA_NAMES, type Schema, type SchemaName } from "#schema";
import type { StepFile } from "../step/step-file.ts";
import { noXmlFormNote } from "./carried.ts";
import { headerFields } from "./write-header.ts";
import { InstanceWriter } from "./write-instances.ts";

const NAMESPACES: Record<SchemaName, string> = {
  IFC2X3: "http://www.iai-tech.org/ifcXML/IFC2x3/FINAL",
  IFC4: "http://www.buildingsmart-tech.org/ifc/IFC4/Add2TC1",
  IFC4X3: "https://standards.buildingsmart.org/IFC/RELEASE/IFC4/3/ADD2",
};
const PART_28 = "urn:iso.org:standard:10303:part(28):version(2):xmlschema:common";
const XSI = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"';
const PIECE_LENGTH = 1 << 16;

/** A model as ifcXML in UTF-8, made piece by piece as it is asked for. Instance #12 has the id `i12`. */
export function writeIfcXml(file: StepFile): Iterable<Uint8Array> {
  const schema = nearestSchema(file.schemaName);
  if (schema) return pieces(file, schema);
  const detail = say("noXmlForm", { schemaName: file.schemaName, schemaNames: SCHEMA_NAMES.join(", ") });
  throw problemError("unreadable-file", detail, { line: file.schemaLine });
}

function* pieces(file: StepFile, schema: Schema): Generator<Uint8Array> {
  const [opening, closing] = envelope(file, schema.name);
  const instances = new InstanceWriter(file, schema);
  let text = `<?xml version="1.0" encoding="UTF-8"?>\n${opening}`;
  if (isDraftSchema(file.schemaName)) {
    text += noXmlFormNote(`the schema name ${file.schemaName}: the file has the namespace of ${schema.name}`);
  }
  for (const { severity, line, message } of file.problems()) {
    if (severity === "error") text += noXmlFormNote(`line ${line} of the STEP file: ${message}`);
  }
  for (let row = 0; row < file.count; row++) {
    text += instances.write(row);
    if (text.length < PIECE_LENGTH) continue;
    yield Buffer.from(text);
    text = "";
  }
  yield Buffer.from(text + closing);
}

function envelope(file: StepFile, schema: SchemaName): [opening: string, closing: string] {
  const namespaces = `xmlns="${NAMESPACES[schema]}" xmlns:ifc="${NAMESPACES[schema]}"`;
  if (schema !== "IFC2X3") {
    return [`<ifcXML ${namespaces} ${XSI}>\n<header>\n${headerFields(file, false)}</header>\n`, "</ifcXML>\n"];
  }
  return [
    `<ex:iso_10303_28 version="2.0" xmlns:ex="${PART_28}" ${XSI}>\n` +
      `<ex:iso_10303_28_header>\n${headerFields(file, true)}</ex:iso_10303_28_header>\n` +
      `<uos id="uos_1" configuration="i-ifc2x3" ${namespaces}>\n`,
    "</uos>\n</ex:iso_10303_28>\n",
  ];
}
