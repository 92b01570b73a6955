import { setTimeout } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { Cable } from "../support/cable.ts";
import { scratchFolder } from "../support/cli.ts";
import { EditRecord } from "../support/edit-record.ts";
import { seeded } from "../support/editor.ts";
import { natsServerPath } from "../support/nats.ts";
import { join, natsForTest, spawnNode, whenReady } from "../support/nodes.ts";
import { converged, StockClient, soon } from "../support/stock-client.ts";

const FIRST_SEED = Number(process.env.YJS_SEED ?? 1);
const SEEDS = Number(process.env.YJS_SEEDS ?? 1);
const STEPS = Number(process.env.YJS_STEPS ?? 300);
const M = "/v1/models/example";
const WALLS = ["01BCGp0Yocu5MSarxaIOll", "0R54sswGWYpsRaJ1kXuVTt"];
const RATING = "Pset_WallCommon.FireRating";
const FIELDS = ["Name", "Tag", RATING, RATING, "Pset_WallCommon.AcousticRating", "Site.Note"];
/** An enumeration, a boolean and what a wall does not have. None of them takes the test's strings. */
const INVALID_FIELDS = ["PredefinedType", "Pset_WallCommon.IsExternal", "Colour"];

/** Ana has two tabs, which also talk to each other. */
const PEOPLE = [
  { user: "ana", role: "editor", tabs: 2, may: () => true },
  { user: "bo", role: "editor", tabs: 1, may: () => true },
  { user: "fire", role: "editor", tabs: 1, write: [{ fields: ["*.FireRating"] }], may: (field) => field === RATING },
  { user: "vi", role: "viewer", tabs: 1, may: () => false },
];

function opFor(id: string, field: string, value: string) {
  const [pset, name] = field.split(".");
  return name ? { op: "setProperty", id, pset, name, value } : { op: "set", id, attribute: field, value };
}

const runs = (natsServerPath() ? ["Level", "NATS"] : ["Level"]).flatMap((kind) =>
  Array.from({ length: SEEDS }, (_, at) => ({ kind, seed: FIRST_SEED + at })),
);

// A seed fixes what is done and the clients' ids. When each message arrives is left to the real sockets.
test.each(runs)("stock clients end equal to the export, on $kind with seed $seed", async ({ kind, seed }) => {
  const random = seeded(seed * 2 + Number(kind === "NATS"));
  const below = (count: number) => Math.floor(random() * count);
  const pick = <T>(items: readonly T[]): T => items[below(items.length)];

  const place = kind === "NATS" ? ["--nats", (await natsForTest()).url, "--only", "sync"] : ["--data", scratchFolder()];
  const flags = [...place, "--workers", String(1 - (seed % 2)), "--max-rate", "100000"];
  const start = () => whenReady(spawnNode(flags));
  const nodes = await Promise.all(kind === "NATS" ? [start(), start()] : [start()]);
  const cableToANode = () => {
    const at = below(nodes.length);
    return Cable.to(() => nodes[at].url);
  };
  const model = "example";
  await nodes[0].call("PATCH", M, { body: { project: "site" } });

  const walls = WALLS.slice(0, 1 + (seed % 3 === 0 ? 1 : 0)).map((key) => ({ key, record: new EditRecord() }));
  const tokenOf = async (user: string, membership: object = { role: "editor" }) => {
    const { status } = await nodes[0].call("PUT", `/v1/projects/site/members/${user}`, { body: membership });
    expect(status).toBeLessThan(300);
    return (await nodes[0].makeToken(user, "member")).token;
  };
  const tokens = { http: await tokenOf("http"), sdk: await tokenOf("sdk"), keeper: await tokenOf("keeper") };
  const cables = [await cableToANode()];
  const sdk = await join(cables[0].url, tokens.sdk);
  for (const { key } of walls) await sdk.load(key);
  // Each provider listens for the end of the process.
  const listeners = process.getMaxListeners();
  process.setMaxListeners(listeners + 20);
  onTestFinished(() => void process.setMaxListeners(listeners));
  const replicas = [];
  for (const { user, role, write, tabs, may } of PEOPLE) {
    const [token, cable] = [await tokenOf(user, { role, write }), await cableToANode()];
    cables.push(cable);
    for (const { key, record } of walls) {
      for (let tab = 0; tab < tabs; tab++) {
        const client = new StockClient(cable.url, { model, key, token, tabs: tabs > 1, clientId: below(2 ** 32) });
        record.watch(user, client);
        replicas.push({ user, may, key, record, client: await client.online() });
      }
    }
  }
  const typists = replicas.flatMap((replica) => Array(replica.may("Description") ? 3 : 1).fill(replica));

  let serial = 0;
  const newValue = () => `v${++serial}`;
  const locked = new Set<string>();
  const done = { partitions: 0, restarts: 0, kills: 0 };

  /** A change of a text, put on the record. Every character in it is new. */
  function planTyping(record: EditRecord, user: string, text: string, mustFail = false) {
    const index = below(text.length + 1);
    const erased = below(4) === 0 ? text.slice(index, index + 1 + below(3)) : "";
    const characters = Array.from({ length: erased ? below(2) : 1 + below(3) }, () =>
      String.fromCharCode(0x4e00 + ++serial),
    );
    const [left, right] = [text[index - 1], text[index + erased.length]];
    for (const character of erased) record.erased.push({ user, character, mustFail });
    for (const character of characters) record.typed.set(character, { user, left, right, mustFail });
    return { index, delete: erased.length, insert: characters.join("") };
  }

  function writeInStock(): void {
    const { user, may, record, client } = pick(replicas);
    client.doc.transact(() => {
      for (let count = below(5) === 0 ? 2 : 1; count > 0; count--) {
        const invalid = below(8) === 0;
        const field = pick(invalid ? INVALID_FIELDS : FIELDS);
        const map = field.includes(".") ? client.properties : client.attributes;
        const replaced = map.get(field);
        const value = !invalid && replaced && below(8) === 0 ? null : newValue();
        const seen = new Set([...record.shownTo(user), replaced]);
        record.writes.push({ user, field, value, replaced, seen, mustFail: invalid || !may(field) });
        if (value === null) map.delete(field);
        else map.set(field, value);
      }
    });
  }

  function typeInStock(): void {
    const { user, may, record, client } = pick(typists);
    const change = planTyping(record, user, client.text.toString(), !may("Description"));
    client.text.delete(change.index, change.delete);
    client.type(change.index, change.insert);
  }

  function editInSdk(): void {
    const { key, record } = pick(walls);
    const refused = (field, value) => (error) => record.refuse({ user: "sdk", field, value, reason: error.message });
    if (below(2) === 0) {
      const change = planTyping(record, "sdk", (sdk.get(key).attributes.Description as string) ?? "");
      sdk.editText(key, "Description", change).catch(refused("Description", change.insert));
    } else {
      const [field, value] = [pick(FIELDS), newValue()];
      record.writes.push({ user: "sdk", field, value, mustFail: false });
      sdk.commit([opFor(key, field, value) as never]).catch(refused(field, value));
    }
  }

  /** Sent again under its id while the model is between two nodes. */
  function commit(user: string, op: object, base?: number) {
    const id = crypto.randomUUID();
    return soon(async () => {
      const answer = await pick(nodes).commit(model, [op], { token: tokens[user], id, base });
      expect(answer.status, `${answer.bytes}`).toBeLessThan(500);
      return answer;
    });
  }

  async function editOverHttp(): Promise<void> {
    const { key, record } = pick(walls);
    const { revision } = (await nodes[0].call("GET", M)).body;
    let [field, value] = [pick(FIELDS), newValue()];
    if (below(3) === 0) {
      const text = (await nodes[0].entity(model, key)).attributes.Description ?? "";
      const { index, delete: count, insert } = planTyping(record, "http", text);
      [field, value] = ["Description", text.slice(0, index) + insert + text.slice(index + count)];
    } else record.writes.push({ user: "http", field, value, mustFail: false });
    const { status, body } = await commit("http", opFor(key, field, value), revision);
    if (status >= 400) record.refuse({ user: "http", field, value, reason: body.detail });
  }

  async function lockOrUnlock(id: string): Promise<void> {
    const op = locked.delete(id) ? "unlock" : "lock";
    if (op === "lock") locked.add(id);
    expect((await commit("keeper", { op, id })).status).toBe(201);
  }

  function partition(): void {
    const [cable, at, how] = [pick(cables), below(nodes.length), below(4)];
    if (how < 2) cable.cut();
    else cable.lose(how === 2 ? "up" : "down");
    cable.target = () => nodes[at].url;
    done.partitions++;
  }

  /** On NATS the nodes take turns, so that one of the two times it is the model's owner that goes. */
  async function restart(signal: "SIGTERM" | "SIGKILL"): Promise<void> {
    const at = (done.restarts + done.kills) % nodes.length;
    for (let count = 0; count < 4; count++) pick([writeInStock, typeInStock])();
    await setTimeout(below(15));
    expect(await nodes[at].cli.stop(signal)).toBe(signal === "SIGTERM" ? 0 : signal);
    errors.push(nodes[at].cli.stderr);
    for (let count = 0; count < 4; count++) pick([writeInStock, typeInStock])();
    nodes[at] = await start();
    await soon(() => nodes[at].entity(model, WALLS[0]));
    done[signal === "SIGTERM" ? "restarts" : "kills"]++;
  }

  const errors: string[] = [];
  const signals = below(2) === 0 ? (["SIGTERM", "SIGKILL"] as const) : (["SIGKILL", "SIGTERM"] as const);
  for (let step = 1; step <= STEPS; step++) {
    const choice = below(100);
    if (step % 100 === 0 && step < STEPS) await restart(signals[(step / 100) % 2]);
    else if (step % 100 === 50) await lockOrUnlock(pick(walls).key);
    else if (step % 100 === 60) for (const key of [...locked]) await lockOrUnlock(key);
    else if (choice < 32) writeInStock();
    else if (choice < 62) typeInStock();
    else if (choice < 72) editInSdk();
    else if (choice < 80) await editOverHttp();
    else if (choice < 85) partition();
    else pick(cables).mend();
    if (below(3) > 0) await setTimeout(below(20));
  }

  for (const key of [...locked]) await lockOrUnlock(key);
  for (const cable of cables) cable.mend();
  // It would otherwise sit out its back-off.
  sdk.disconnect();
  sdk.reconnect();
  await sdk.settled();

  const [server] = nodes;
  const landed = new Map<string, number>();
  for (const { key, record } of walls) {
    const newcomer = new StockClient(nodes.at(-1).url, { model, key, token: tokens.http });
    record.watch("newcomer", newcomer);
    const clients = replicas.filter((replica) => replica.key === key).map(({ client }) => client);
    const { text, attributes } = await converged(server, model, key, [newcomer, ...clients]);
    await soon(async () => expect(sdk.get(key)).toEqual(await server.entity(model, key)));
    expect(sdk.get(key).attributes).toEqual(attributes);

    const { commits } = (await server.call("GET", `${M}/commits?limit=1000&after=1&entity=${key}`)).body;
    const edits = commits.filter(({ user }) => user !== "keeper");
    const blame = (await server.call("GET", `${M}/entities/${key}/blame`)).body.fields;
    const faults = record.faults(key, edits, text, blame);
    if (faults.length > 0) console.log([record.story(edits), ...faults].join("\n"));
    expect(faults).toEqual([]);
    for (const { user } of edits) landed.set(user, (landed.get(user) ?? 0) + 1);
    expect(text.length).toBeGreaterThan(10);
  }
  expect((await server.call("GET", `${M}/verify`)).body).toMatchObject({ fault: null });
  const printed = [...errors, ...nodes.map(({ cli }) => cli.stderr)].join("");
  expect(printed).not.toContain("Yjs was already imported");
  expect(printed.split("\n").filter((line) => /"level":(50|60|"error"|"fatal")/.test(line))).toEqual([]);

  const refusals = walls.flatMap(({ record }) => record.refusals);
  const ofEditors = refusals.filter(({ user, field }) => ["ana", "bo"].includes(user) && FIELDS.includes(field));
  const work = {
    ...done,
    ...Object.fromEntries(["ana", "bo", "sdk", "http"].map((user) => [`commits of ${user}`, landed.get(user) ?? 0])),
    "refusals for rights": refusals.filter(({ user }) => ["fire", "vi"].includes(user)).length,
    "refusals of values": refusals.filter(({ field }) => INVALID_FIELDS.includes(field)).length,
    "refusals for conflicts and locks": ofEditors.length,
  };
  if (process.env.YJS_SEEDS) console.log(kind, seed, JSON.stringify(work));
  expect(Math.min(...Object.values(work)), JSON.stringify(work)).toBeGreaterThan(0);
});
