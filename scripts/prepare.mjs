// npm runs this after each install in a checkout, which needs no build, and when it makes a package from a git URL or
// a folder, which does.
import { realpathSync } from "node:fs";
import { sep } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const typedInCheckout = (realpathSync(process.env.INIT_CWD ?? ".") + sep).startsWith(root);
// Set for the install that npm runs in its own clone of a git URL.
const isClone = process.env._PACOTE_NO_PREPARE_ !== undefined;

if (isClone || !typedInCheckout) await import("./setup.mjs");
