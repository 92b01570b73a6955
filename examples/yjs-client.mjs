// A stock Yjs client, with no code of ifcsync's, edits one wall, and a bad edit is taken back.
// Start a server with `npm start`, then:
//   IFCSYNC_TOKEN=<its token> node examples/yjs-client.mjs [model]
import { WebSocket } from "ws";
import { WebsocketProvider } from "y-websocket";
import * as Y from "yjs";

const { IFCSYNC_SERVER: server = "http://127.0.0.1:4380", IFCSYNC_TOKEN: token } = process.env;
const model = `${server}/v1/models/${encodeURIComponent(process.argv[2] ?? "example")}`;

function fail(reason) {
  console.error(reason);
  process.exit(2);
}

if (!token) fail("Set IFCSYNC_TOKEN to the token that the server printed, and IFCSYNC_SERVER if it is elsewhere.");
const answer = await fetch(`${model}/entities?type=IfcWall&limit=1`, { headers: { authorization: `Bearer ${token}` } });
const { entities, detail = "The model has no wall." } = await answer.json();
const wall = entities?.[0] ?? fail(detail);

const doc = new Y.Doc();
const provider = new WebsocketProvider(`${model.replace(/^http/, "ws")}/yjs`, wall.key, doc, {
  params: { token },
  WebSocketPolyfill: WebSocket,
  disableBc: true,
});
provider.on("closed", ({ reason }) => fail(reason));
await new Promise((resolve) => provider.once("sync", resolve));

const attributes = doc.getMap("attributes");
const properties = doc.getMap("properties");
const refusals = doc.getArray("refusals");

// One transaction is one commit.
doc.transact(() => {
  attributes.set("Name", "Party wall");
  properties.set("Pset_WallCommon.FireRating", "EI 90");
});

attributes.set("Name", 42);
await new Promise((resolve) => refusals.observe(resolve));
const { path, reason } = refusals.get(refusals.length - 1);
console.log(`Taken back (${path}): ${reason}`);
console.log(`The wall: ${attributes.get("Name")} | ${properties.get("Pset_WallCommon.FireRating")}`);

provider.destroy();
doc.destroy();
