// Writes examples/building.ifc: npx tsx --conditions=ifcsync-source examples/building/main.ts
import { writeFileSync } from "node:fs";
import { writeHouse } from "./house.ts";

writeFileSync(new URL("../building.ifc", import.meta.url), writeHouse());
