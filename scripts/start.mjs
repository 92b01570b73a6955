// `npm start`: sets up, then runs `ifcsync serve` in this process, so that signals reach it.
import { fileURLToPath } from "node:url";
import "./setup.mjs";

// A path means what it meant where it was typed, but the data stays in the checkout wherever that was.
process.env.IFCSYNC_DATA ||= fileURLToPath(new URL("../ifcsync-data", import.meta.url));
process.chdir(process.env.INIT_CWD ?? ".");

// Only hashes are stored, so a token can be printed on each start only by making one.
process.argv.splice(2, 0, "serve", ...(process.env.IFCSYNC_TOKEN ? [] : ["--new-token"]));
await import("../bin/ifcsync.js");
