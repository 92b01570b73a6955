// `npm run freeze`: stores a data folder, a backup and what their server answered, under this version's number.
import { once } from "node:events";
import { cpSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { addressPolicy } from "#addresses";
import { VERSION } from "../../packages/cli/src/installation.ts";
import { IdentityProvider } from "../support/identity-provider.ts";
import { startServer } from "../support/server.ts";
import { makeDuctSite } from "../support/sites/duct-site.ts";
import { AUDIT, answerTo, FROZEN } from "./frozen.ts";
import { addAnnex, addReviews } from "./site/annex.ts";
import { addClashes, addMilestones, addRules, addSchedules } from "./site/coordination.ts";
import { addHouse, addTail } from "./site/house.ts";
import { addIssues } from "./site/issues.ts";
import { addMishaps } from "./site/mishaps.ts";
import { addPeople, RETURN_TO } from "./site/people.ts";
import { HOUSE, Site } from "./site/site.ts";
import { openDocument } from "./site/typing.ts";
import { addWebhooks, pauseWebhooks } from "./site/webhooks.ts";

const folder = join(FROZEN, VERSION);
if (existsSync(folder)) throw new Error(`${VERSION} is frozen already, and stays as it is.`);

const heard: string[] = [];
const receiver = createServer(async (request, response) => {
  heard.push(Object(await json(request)).type);
  response.writeHead(204).end();
});
await once(receiver.listen(0, "127.0.0.1"), "listening");
const provider = new IdentityProvider();
await provider.listen();
await provider.register(RETURN_TO);
const server = await startServer({ webhookAddresses: addressPolicy(true), provider: provider.settings });
const site = new Site(server);

async function fill() {
  const mishaps = await addMishaps(site);
  const house = await addHouse(site);
  await addAnnex(site);
  await makeDuctSite(server, "quay");
  const people = await addPeople(site, provider);
  const webhooks = await addWebhooks(site, `http://127.0.0.1:${Object(receiver.address()).port}/hook`, people.manager);
  await addRules(site);
  await addReviews(site, people.manager);
  const issue = await addIssues(site, await addClashes(site), people.manager);
  await addSchedules(site);
  await addMilestones(site, people.manager);
  await pauseWebhooks(site, webhooks, heard);
  return { ...mishaps, ...house, ...webhooks, people, issue };
}

/** JSON with a line for each fact and each answer. */
function linesOf(facts: object): string {
  const lines = Object.entries(facts).map(
    ([key, value]) => `${JSON.stringify(key)}: ${key === "answers" ? linesOf(value) : JSON.stringify(value)}`,
  );
  return `{\n${lines.join(",\n")}\n}`;
}

let document: Awaited<ReturnType<typeof openDocument>> | undefined;
try {
  const filled = await fill();

  // The snapshot of this stop is put back below, so that the log has a tail.
  const { id, revision: snapshotRevision } = await site.call("GET", HOUSE);
  await server.restart();
  const snapshotFile = join("streams", `model-${id}`, "snapshot");
  const snapshot = readFileSync(join(server.data, snapshotFile));
  const head = await addTail(site, filled.tokens.editor);
  document = await openDocument(site);

  const answers = {};
  for (const path of site.reads) answers[path] = await answerTo(server, path);
  const { events: audit } = await answerTo(server, AUDIT);
  const backup = await site.call("GET", "/v1/backup");

  // The copy is what a crash would leave. No timer can commit the phrase while it is made.
  await document.typeOn();
  const data = join(folder, "data");
  cpSync(server.data, data, { recursive: true });
  writeFileSync(join(data, snapshotFile), snapshot);
  // LevelDB's own diary, which names paths.
  for (const name of ["LOG", "LOG.old"]) rmSync(join(data, "log", name), { force: true });
  writeFileSync(join(folder, "site.backup"), backup);
  const facts = { time: new Date(), ...head, snapshotRevision, ...filled, audit, answers };
  writeFileSync(join(folder, "facts.json"), `${linesOf(facts)}\n`);
} finally {
  document?.close();
  await server.stop();
  await provider.stop();
  receiver.close();
}
