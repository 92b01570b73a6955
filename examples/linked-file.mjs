// A file is linked to a model and saved while a colleague edits the model. It ends with the changes of both.
// Start a server with `npm start`, then:
//   IFCSYNC_TOKEN=<its token> node examples/linked-file.mjs [model]
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { connect } from "ifcsync/client";

const { IFCSYNC_SERVER: server = "http://127.0.0.1:4380", IFCSYNC_TOKEN: token } = process.env;
if (!token) {
  console.error("Set IFCSYNC_TOKEN to the token that the server printed, and IFCSYNC_SERVER if it is elsewhere.");
  process.exit(2);
}
const model = process.argv[2] ?? "example";
const folder = mkdtempSync(join(tmpdir(), "linked-"));
const file = join(folder, "model.ifc");

// Without --once the link keeps running, and does this after each save.
const ifcsync = fileURLToPath(new URL("../bin/ifcsync.js", import.meta.url));
const link = () =>
  execFileSync(process.execPath, [ifcsync, "link", model, file, "--pull", "--once"], { stdio: "inherit" });
link();

const colleague = await connect({ server, model, token });
const [first, second] = (await colleague.search({ type: "IfcWall", limit: 2 })).entities;
const [mine, theirs] = ["Saved", "Edited"].map((how) => `${how} at ${new Date().toISOString()}`);
await colleague.load(second.key);
await colleague.set(second.key, "Name", theirs);
colleague.close();

// This stands in for Save in an authoring tool. A wall's name is its third attribute.
const name = new RegExp(`('${first.key.replaceAll("$", "\\$")}',[^,]+,)('([^']|'')*'|\\$)`);
writeFileSync(file, readFileSync(file, "latin1").replace(name, `$1'${mine}'`), "latin1");
link();

const text = readFileSync(file, "latin1");
console.log(`The file has its own edit: ${text.includes(mine)}, and the colleague's: ${text.includes(theirs)}`);
rmSync(folder, { recursive: true });
