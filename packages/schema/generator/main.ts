import { readFileSync, writeFileSync } from "node:fs";
import { unpack } from "#formats";
import type { SchemaTable } from "#schema";
import { readExpress } from "./express.ts";
import { releaseTable } from "./release.ts";
import { readTemplates } from "./templates.ts";

const MAX_TEMPLATE_BYTES = 100_000_000;
const USAGE = `Usage: main.ts schema SCHEMA.exp OUT.json
       main.ts release EARLIER.exp LATER.exp OUT.json
       main.ts templates TEMPLATES.ifc[.gz] SCHEMA.exp OUT.json`;

/** One row a line, so that a change of the standard is a readable diff. */
function writeTable(path: string, table: object): void {
  const parts = Object.entries(table).map(
    ([name, rows]: [string, unknown[]]) => `"${name}": [\n${rows.map((row) => JSON.stringify(row)).join(",\n")}\n]`,
  );
  writeFileSync(path, `{\n${parts.join(",\n")}\n}\n`);
}

function schemaTable(path: string): SchemaTable {
  return readExpress(readFileSync(path, "latin1"));
}

const [command, ...paths] = process.argv.slice(2);
if (command === "schema" && paths.length === 2) {
  writeTable(paths[1], schemaTable(paths[0]));
} else if (command === "release" && paths.length === 3) {
  writeTable(paths[2], releaseTable(schemaTable(paths[0]), schemaTable(paths[1])));
} else if (command === "templates" && paths.length === 3) {
  const bytes = await unpack(readFileSync(paths[0]), { maxBytes: MAX_TEMPLATE_BYTES });
  writeTable(paths[2], { templates: readTemplates(bytes, schemaTable(paths[1])) });
} else {
  console.error(USAGE);
  process.exitCode = 2;
}
