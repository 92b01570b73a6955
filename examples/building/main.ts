// Writes the IFC files of examples/: npx tsx --conditions=ifcsync-source examples/building/main.ts
import { writeFileSync } from "node:fs";
import { exampleFiles } from "./files.ts";

for (const draft of exampleFiles()) writeFileSync(new URL(`../${draft.file}`, import.meta.url), draft.toString());
