// `npm run reference`: writes the pages of docs/reference that come from the code, and the Python client's generated modules.
import { writeFileSync } from "node:fs";
import { commandsPage } from "./reference-commands.ts";
import { pythonModules } from "./reference-python.ts";
import { routesPage } from "./reference-routes.ts";

writeFileSync(new URL("../docs/reference/commands.md", import.meta.url), commandsPage());
writeFileSync(new URL("../docs/reference/routes.md", import.meta.url), await routesPage());
for (const [path, text] of Object.entries(await pythonModules())) {
  writeFileSync(new URL(`../${path}`, import.meta.url), text);
}
