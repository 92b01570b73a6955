// `npm run reference`: writes the pages of docs/reference that come from the code.
import { writeFileSync } from "node:fs";
import { commandsPage } from "./reference-commands.ts";
import { routesPage } from "./reference-routes.ts";

writeFileSync(new URL("../docs/reference/commands.md", import.meta.url), commandsPage());
writeFileSync(new URL("../docs/reference/routes.md", import.meta.url), await routesPage());
