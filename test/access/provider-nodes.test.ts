import { expect, onTestFinished, test } from "vitest";
import { IdentityProvider } from "../support/identity-provider.ts";
import { startNats } from "../support/nats.ts";
import { startNode } from "../support/nodes.ts";

test("each step of a sign-in may reach another node, and a lost group holds on both", async () => {
  const [idp, returnTo] = [new IdentityProvider(), "https://bim.example.org/"];
  await idp.listen();
  onTestFinished(() => idp.stop());
  await idp.register(returnTo);
  const { issuer, clientId, clientSecret, scope } = idp.settings;
  const flags = ["--oidc-issuer", issuer, "--oidc-client-id", clientId, "--oidc-client-secret", clientSecret];
  flags.push("--oidc-scope", scope, "--oidc-session-minutes", "5");
  const nats = await startNats();
  onTestFinished(() => nats.stop());
  const [a, b] = await Promise.all([startNode(nats, ...flags), startNode(nats, ...flags)]);
  const post = async (node: typeof a, step: string, body: object) =>
    (await node.call("POST", `/v1/provider/${step}`, { token: null, body })).body;
  await a.call("PUT", "/v1/projects/tower", { body: {} });
  await a.call("PUT", "/v1/projects/tower/groups/staff", { body: { role: "viewer" } });
  idp.people.set("ana", ["staff"]);

  const { url, attempt } = await post(a, "start", { returnTo });
  const answer = await idp.authorize(url, "ana");
  const { token, refreshToken, expiresIn } = await post(b, "finish", { attempt, returnTo, answer });
  const statuses = () =>
    Promise.all([a, b].map(async (node) => (await node.call("GET", "/v1/projects/tower", { token })).status));
  expect([expiresIn, await statuses()]).toEqual([300, [200, 200]]);

  idp.people.set("ana", []);
  await post(a, "refresh", { token, refreshToken });
  expect(await statuses()).toEqual([404, 404]);
  await post(b, "sign-out", { token, returnTo });
  expect(await statuses()).toEqual([401, 401]);
});
