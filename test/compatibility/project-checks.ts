// What versions from 0.2.0 on store beside the house. Reading it back is not enough: it must still do its job.
import { strFromU8, unzipSync } from "fflate";
import { expect } from "vitest";
import { TOPIC } from "../support/models/bcf-files.ts";
import { A, B, C, DOOR, LONE } from "../support/models/small-model.ts";
import { eventually, startReceiver } from "../support/receiver.ts";
import type { TestServer } from "../support/server.ts";
import { DUCT, INTO_WALL } from "../support/sites/duct-site.ts";
import { StockClient } from "../support/stock-client.ts";
import { answerTo } from "./frozen.ts";
import { RENEWED } from "./site/annex.ts";
import { ANNEX, PASSWORD, QUAY, Site, set } from "./site/site.ts";

export async function expectPeopleGetIn(server: TestServer, { people, voidedLink }) {
  const post = (path: string, body: unknown) => server.call("POST", path, { token: null, body });
  const userOf = async (token: string) => (await server.call("GET", "/foundation/1.0/current-user", { token })).body.id;
  const signedIn = await post("/v1/sessions", { user: "manager", password: PASSWORD });
  const refreshed = await post(
    "/foundation/oauth2/token",
    `grant_type=refresh_token&refresh_token=${people.refreshToken}`,
  );
  const tokens = [signedIn.body.token, refreshed.body.access_token, people.manager, people.program, people.surveyor];
  expect(await Promise.all(tokens.map(userOf))).toEqual(["manager", "manager", "manager", "fire-engineer", "surveyor"]);

  const links = [people.invitation, people.reset, people.withdrawn, voidedLink];
  const previews = await Promise.all(links.map((secret) => post("/v1/invitations/preview", { secret })));
  expect(previews.map(({ body }) => body.user)).toEqual(["newcomer", "fire-engineer", undefined, undefined]);

  const rating = [{ op: "setProperty", id: B, pset: "Pset_WallCommon", name: "FireRating", value: "EI60" }];
  expect((await server.commit("annex", rating, { token: people.surveyor })).status).toBe(403);
  expect((await server.commit("annex", set(B, "Name", "B2"), { token: people.fire })).status).toBe(403);
  expect((await server.commit("annex", rating, { token: people.fire })).status).toBe(201);
}

export async function expectProjectGoesOn(server: TestServer, { people, projectWebhook, issue }) {
  const { call } = new Site(server);
  for (const root of [QUAY, ANNEX]) expect(await call("GET", `${root}/verify`)).toMatchObject({ ok: true });
  expect(await call("POST", `${ANNEX}/rebuild`)).toMatchObject({ matched: true });
  expect((await server.entity("annex", LONE)).key).toBe(RENEWED);
  const { findings } = await call("GET", `${ANNEX}/findings?entity=${DOOR}&waived=only`);
  expect(findings).toMatchObject([{ kind: "ids", waiver: { reason: "Stays as it is" } }]);
  expect(await call("GET", `${QUAY}/rules`)).toMatchObject({
    sets: expect.arrayContaining([expect.objectContaining({ name: "psets", enabled: false })]),
    rules: [{ rule: "IfcWall.CorrectPredefinedType", level: "warn" }],
    unapplied: [],
  });

  const bcf = unzipSync(await call("GET", `${QUAY}/issues/bcf?version=3.0`));
  expect(strFromU8(bcf[`${TOPIC}/vendor/state.bin`])).toBe("theirs");
  expect(Object.values(bcf).map((file) => strFromU8(file))).toContain("%PDF");

  const receiver = Object.assign(await startReceiver(), { secret: projectWebhook.secret });
  await call("PATCH", `${QUAY}/webhooks/${projectWebhook.id}`, { url: receiver.url, paused: false });
  const merged = await call("POST", `${ANNEX}/branches/weekly/merge`, {}, people.manager);
  expect((await server.entity("annex", C)).attributes.Name).toBe("Proposed");
  // The commit before the merge is the rating, which was made while the webhook was paused.
  await eventually(() => {
    expect(receiver.accepted()).toHaveLength(3);
    const commits = receiver.calls.filter(({ type }) => type === "commit").map(({ data }) => data.revision);
    expect(commits).toEqual([merged.revision - 1, merged.revision]);
    expect(receiver.calls.map(({ type }) => type)).toContain("branch.merged");
  });

  await server.commit("quay-ducts", [{ op: "move", id: DUCT, by: INTO_WALL.map((metres) => -metres) }]);
  const { clashes } = await call("GET", `${QUAY}/clash-tests/ducts/clashes?wait=true&status=all`);
  expect(clashes.map(({ status }) => status).sort()).toEqual(["accepted", "ended"]);
  await eventually(async () => expect((await answerTo(server, `${QUAY}/issues/${issue}`)).status).toBe("Resolved"));
}

/** A folder has the open document, with its refusal and its last phrase. A backup has what was committed. */
export async function expectDocument(server: TestServer, from: "folder" | "backup") {
  const client = await new StockClient(server.url, { model: "copy", key: A, token: server.token }).online();
  const [text, refusals] = from === "folder" ? ["Typed and unsaved", 1] : ["Typed", 0];
  expect([client.values.text, client.refusals.length]).toEqual([text, refusals]);
  await eventually(async () => expect((await server.entity("copy", A)).attributes.Description).toBe(text));
  client.close();
}
