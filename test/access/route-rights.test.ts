import { afterAll, beforeAll, expect, test } from "vitest";
import { clientMessage } from "#protocol";
import { RawSocket } from "../support/raw-socket.ts";
import { MESSAGE_RIGHTS, ROUTE_RIGHTS } from "../support/route-rights.ts";
import { startServer, type TestServer } from "../support/server.ts";
import { rename, WALL, wallsFile } from "../support/store.ts";

const ROLES = ["outsider", "client", "viewer", "editor", "manager"];
const HIDDEN = { model: "hidden-tower", project: "hidden-harbour" };
/** As near to the hidden names as a misspelling, which must not bring them up. */
const ABSENT = { model: "hidden-towel", project: "hidden-harbouc" };

let server: TestServer;
const tokens: Record<string, string> = {};

beforeAll(async () => {
  server = await startServer();
  await server.call("PUT", `/v1/models/${HIDDEN.model}?project=${HIDDEN.project}`, { body: wallsFile() });
  await server.call("PUT", "/v1/models/annex?project=quay", { body: wallsFile() });
  await server.call("POST", `/v1/projects/${HIDDEN.project}/milestones`, { body: { name: "x", state: "published" } });
  for (const role of ROLES) {
    // The outsider manages another project, which is the most that one can be.
    const [project, body] = role === "outsider" ? ["quay", { role: "manager" }] : [HIDDEN.project, { role }];
    expect((await server.call("PUT", `/v1/projects/${project}/members/${role}`, { body })).status).toBe(200);
    tokens[role] = (await server.makeToken(role, "member")).token;
  }
});
afterAll(() => server.stop());

async function routes(): Promise<string[]> {
  const { paths } = (await server.call("GET", "/openapi.json")).body;
  return Object.entries(paths).flatMap(([path, methods]) =>
    Object.keys(methods).map((each) => `${each.toUpperCase()} ${path}`),
  );
}

/** Without a body that is of use, so that a request which is let in changes nothing. */
async function ask(route: string, token: string | null, names = HIDDEN, forClient = false) {
  const [method, template] = route.replace("/tables/{name}", "/tables/elements").split(" ");
  const path = template.replace(/\{(\w+)\}/g, (_, name) => ({ ...names, revision: "1", key: WALL })[name] ?? "x");
  const query =
    route === "PUT /v1/models/{model}" ? `?project=${names.project}` : forClient && method === "GET" ? "?at=x" : "";
  const body = method === "GET" || method === "DELETE" ? undefined : { unknown: true };
  const { status, bytes } = await server.call(method, path + query, { token, body });
  return { status, text: bytes.toString() };
}

test("the rights of every route are known", async () => {
  expect((await routes()).sort()).toEqual(Object.keys(ROUTE_RIGHTS).sort());
});

test("a route lets in the roles that it should, and no other", async () => {
  const wrong: string[] = [];
  for (const route of await routes()) {
    const least = ROUTE_RIGHTS[route];
    if (least === "open") continue;
    if (least === "own") continue;
    if ((await ask(route, null)).status !== 401) wrong.push(`${route} needs no token`);
    for (const role of ROLES.slice(1)) {
      const may = least === "anyone" || (least !== "server" && ROLES.indexOf(role) >= ROLES.indexOf(least));
      const { status, text } = await ask(route, tokens[role], HIDDEN, role === "client" && least === "client");
      const isLetIn = status !== 403 && status !== 401 && !/There is no (model|project) named/.test(text);
      if (isLetIn !== may || status >= 500) wrong.push(`${route} as ${role}: ${status} ${text.slice(0, 200)}`);
    }
  }
  expect(wrong).toEqual([]);
});

test("to an outsider a project and its models are just like ones that do not exist", async () => {
  const wrong: string[] = [];
  const masked = ({ status, text }, names) =>
    `${status} ${text.replaceAll(names.model, "M").replaceAll(names.project, "P")}`;
  for (const route of await routes()) {
    if (["open", "own"].includes(ROUTE_RIGHTS[route])) continue;
    const [hidden, absent] = [await ask(route, tokens.outsider), await ask(route, tokens.outsider, ABSENT)];
    const isNamed = /\{(model|project)\}/.test(route);
    if (isNamed && (hidden.status < 403 || masked(hidden, HIDDEN) !== masked(absent, ABSENT)))
      wrong.push(`${route}: ${hidden.text}`);
    if (masked(absent, ABSENT).includes("hidden")) wrong.push(`${route} shows ${absent.text}`);
  }
  expect(wrong).toEqual([]);
});

test("the socket takes each message from the roles that it should, and no other", async () => {
  expect(clientMessage.options.map(({ shape }) => shape.type.value).sort()).toEqual(Object.keys(MESSAGE_RIGHTS).sort());
  const messages = {
    hello: [undefined, "welcome"],
    commit: [{ round: 0 }, "commits"],
    load: [{ request: 1, key: WALL }, "loaded"],
    search: [{ request: 2, query: {} }, "found"],
    select: [{ selection: [WALL] }, "presence"],
    typing: [{ typing: { key: WALL, attribute: "Description", text: "x" } }, "welcome"],
    release: [{ key: WALL }, "welcome"],
    sync: [{ request: 3 }, "synced"],
    ping: [{}, "pong"],
  };
  for (const role of ROLES) {
    const socket = (await RawSocket.open(server.url, HIDDEN.model)).hello(tokens[role]);
    const commit = { id: role, ops: rename(role).ops };
    for (const [type, [fields]] of Object.entries(messages)) {
      if (fields) socket.send({ type, ...fields, ...(type === "commit" && { commit }) });
    }
    const mayEnter = ROLES.indexOf(role) >= ROLES.indexOf(MESSAGE_RIGHTS.hello);
    if (mayEnter) for (const type of ["pong", role === "viewer" ? "refused" : "commits"]) await socket.next(type);
    else
      expect([role, await socket.closed, socket.messages.length]).toEqual([role, role === "client" ? 4403 : 4404, 1]);
    for (const [type, least] of Object.entries(MESSAGE_RIGHTS)) {
      const isAnswered = socket.messages.some((message) => message.type === messages[type][1]);
      expect([role, type, isAnswered]).toEqual([role, type, ROLES.indexOf(role) >= ROLES.indexOf(least)]);
    }
    socket.socket.terminate();
  }
});
