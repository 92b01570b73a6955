import { readFileSync } from "node:fs";

/** A whole STEP file around some instances. The first of them is on line 8. */
export function stepFile(schema: string, dataLines: string | readonly string[]): Buffer {
  const lines = [
    "ISO-10303-21;",
    "HEADER;",
    "FILE_DESCRIPTION(('ViewDefinition [CoordinationView]'),'2;1');",
    "FILE_NAME('test.ifc','2025-01-01T00:00:00',(''),(''),'','','');",
    `FILE_SCHEMA(('${schema}'));`,
    "ENDSEC;",
    "DATA;",
    ...[dataLines].flat(),
    "ENDSEC;",
    "END-ISO-10303-21;",
  ];
  return Buffer.from(`${lines.join("\n")}\n`);
}

export function exampleBuilding(): Buffer {
  return readFileSync(new URL("../../../examples/building.ifc", import.meta.url));
}
