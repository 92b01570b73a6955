// `npm run freeze`: stores a data folder, a backup and what their server answered, under this version's number.
import { once } from "node:events";
import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { addressPolicy } from "#addresses";
import { connect } from "#client";
import { VERSION } from "../../packages/cli/src/installation.ts";
import { entity, facet, idsText, specification } from "../support/models/ids-text.ts";
import { A, B, C, GROUND, guid, LONE, PROXY, smallModel, UPPER } from "../support/models/small-model.ts";
import { startServer } from "../support/server.ts";
import { answerTo, FROZEN } from "./frozen.ts";

const M = "/v1/models/house";
const folder = join(FROZEN, VERSION);
if (existsSync(folder)) throw new Error(`${VERSION} is frozen already, and stays as it is.`);

const receiver = createServer((_request, response) => response.writeHead(204).end());
await once(receiver.listen(0, "127.0.0.1"), "listening");
const server = await startServer({ webhookAddresses: addressPolicy(true) });

async function call(method: string, path: string, body?: unknown, token?: string) {
  const answer = await server.call(method, path, { body, token });
  if (answer.status >= 300) throw new Error(`${method} ${path} answered ${answer.status}: ${answer.bytes}`);
  return answer;
}

try {
  await call("PUT", `${M}?project=harbour&source=architect`, smallModel("IFC4"));
  await call("PUT", "/v1/models/draft", smallModel("IFC2X3"));
  await call("PATCH", "/v1/models/draft", { name: "旧楼", archived: true });
  await call("PUT", "/v1/models/gone", smallModel("IFC4X3_ADD2"));
  await call("PATCH", "/v1/models/gone", { archived: true });
  await call("DELETE", "/v1/models/gone");

  const editor = await server.makeToken("editor-a");
  const viewer = await server.makeToken("viewer-a", "viewer", "house");
  const revoked = await server.makeToken("editor-b");
  await call("DELETE", `/v1/tokens/${revoked.id}`);
  const url = `http://127.0.0.1:${Object(receiver.address()).port}/hook`;
  const webhook = (await call("POST", `${M}/webhooks`, { url, filter: { types: ["IfcWall"] } })).body;
  const open = () => connect({ server: server.url, model: "house", token: editor.token, application: "Fixture" });

  const retry = { id: "first-edit", message: "Why", ops: [{ op: "set", id: A, attribute: "Name", value: "Süd 墙" }] };
  await call("POST", `${M}/commits`, retry, editor.token);
  let client = await open();
  await client.load(A);
  await client.editText(A, "Description", { index: 0, insert: "Load bearing" });
  await client.setProperty(B, "Pset_WallCommon", "FireRating", "EI90");
  await client.create("IfcWall", { Name: "New" }, { container: GROUND, globalId: guid("new") });
  await client.delete(PROXY);
  const moved = await client.move(B, [1, 0, 0]);
  await call("POST", `${M}/commits/${moved.revision}/revert`, {}, editor.token);
  await client.nameRevision("Tender", 4);
  await client.lock(UPPER, { reason: "Review" });
  await client.attach("note.txt", Buffer.from("Fire stops\r\n"), { entity: A });
  const file = Buffer.from(smallModel("IFC4").toString().replace(",'C',", ",'Pushed',"));
  await client.push(file, { source: "architect" });
  await call("PUT", `${M}/rules/levels/IfcWall.CorrectPredefinedType`, { level: "warn" });
  await call("PUT", `${M}/rules/sets/psets`, { enabled: false });
  const ids = idsText(specification(entity("IFCWALL"), facet("attribute", { name: "Name" })));
  await call("PUT", `${M}/rules/ids/named?level=refuse`, ids);
  client.close();
  await server.commit("house", [{ op: "set", id: LONE, attribute: "Name", value: "Locked" }]);
  await server.commit("house", [{ op: "set", id: C, attribute: "Name", value: null }]);

  // Paused, so that whoever opens the fixture sends nothing to a port that is no longer this receiver's.
  const { id, revision: snapshotRevision } = (await call("GET", M)).body;
  const hook = `${M}/webhooks/${webhook.id}`;
  while ((await call("GET", hook)).body.delivered < snapshotRevision) await setTimeout(50);
  await call("PATCH", hook, { paused: true });

  // The snapshot of this stop is put back below, so that the log has a tail, as after a crash.
  await server.restart();
  const snapshotFile = join(server.data, "streams", `model-${id}`, "snapshot");
  const snapshot = readFileSync(snapshotFile);
  client = await open();
  await client.load(A);
  const { revision, hash } = await client.editText(A, "Description", { index: 12, insert: " wall" });
  client.close();

  const reads = [
    ...["/v1/models", "/v1/tokens", "/v1/models/旧楼/export"],
    ...["commits", "locks", "names", "attachments", "attachments/note.txt", "rules/ids/named"].map((p) => `${M}/${p}`),
    ...["export", "export?at=Tender", "diff?from=1", "entities?type=IfcWall", `entities/${A}/blame`].map(
      (path) => `${M}/${path}`,
    ),
  ];
  const answers = {};
  for (const path of reads) answers[path] = await answerTo(server, path);
  const { events: audit } = await answerTo(server, "/v1/audit");
  const backup = (await call("GET", "/v1/backup")).bytes;
  await server.pause();
  writeFileSync(snapshotFile, snapshot);

  const tokens = { editor: editor.token, viewer: viewer.token, revoked: revoked.token };
  const facts = { revision, hash, snapshotRevision, tokens, webhook, retry, file: file.toString(), audit, answers };
  mkdirSync(folder, { recursive: true });
  cpSync(server.data, join(folder, "data"), { recursive: true });
  // LevelDB's own diary.
  for (const name of ["LOG", "LOG.old"]) rmSync(join(folder, "data", "log", name), { force: true });
  writeFileSync(join(folder, "site.backup"), backup);
  writeFileSync(join(folder, "facts.json"), `${JSON.stringify(facts, null, 1)}\n`);
} finally {
  await server.stop();
  receiver.close();
}
