// Two clients edit one wall at once, and an invalid edit is refused.
// Start a server with `npm start`, then:
//   IFCSYNC_TOKEN=<its token> node examples/two-editors.mjs [model]
import { connect, EditError } from "ifcsync/client";

const { IFCSYNC_SERVER: server = "http://127.0.0.1:4380", IFCSYNC_TOKEN: token } = process.env;
if (!token) {
  console.error("Set IFCSYNC_TOKEN to the token that the server printed, and IFCSYNC_SERVER if it is elsewhere.");
  process.exit(2);
}
const model = process.argv[2] ?? "example";

const a = await connect({ server, model, token, application: "Editor A" });
const b = await connect({ server, model, token, application: "Editor B" });

const { entities } = await a.search({ type: "IfcWall", limit: 1 });
if (entities.length === 0) {
  console.error(`The model "${model}" has no wall.`);
  process.exit(2);
}
const { key } = entities[0];
await Promise.all([a.load(key), b.load(key)]);
b.on("commit", ({ revision, application }) => console.log(`Revision ${revision} by ${application}`));

// Neither waits for the other.
a.set(key, "Name", "Party wall");
b.setProperty(key, "Pset_WallCommon", "FireRating", "EI 90");
a.editText(key, "Description", { index: 0, insert: "Load bearing. " });
b.editText(key, "Description", { index: 0, insert: "Check the fire stops. " });
await Promise.all([a.settled(), b.settled()]);

try {
  await a.set(key, "Name", 42);
} catch (error) {
  if (!(error instanceof EditError)) throw error;
  console.log(`Refused (${error.code}): ${error.message}`);
}

for (const [label, client] of Object.entries({ A: a, B: b })) {
  const { attributes, properties } = client.get(key);
  console.log(
    `${label} sees: ${attributes.Name} | ${properties.Pset_WallCommon.FireRating} | ${attributes.Description}`,
  );
  client.close();
}
