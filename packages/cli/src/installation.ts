import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";

/** By the package's own name, which holds both from the sources and from dist/. */
const manifest = createRequire(import.meta.url).resolve("ifcsync/package.json");

export const VERSION: string = JSON.parse(readFileSync(manifest, "utf8")).version;
export const EDITOR_FOLDER = join(dirname(manifest), "dist", "web");
export const EXAMPLES_FOLDER = join(dirname(manifest), "examples");
