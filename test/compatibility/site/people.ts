import type { IdentityProvider } from "../../support/identity-provider.ts";
import { PASSWORD, QUAY, type Site } from "./site.ts";

/** Nothing is sent there. */
export const RETURN_TO = "https://bim.example.org/";

/** Members, firms and groups with their grants, and each way to sign in. Resolves with their secrets. */
export async function addPeople(site: Site, provider: IdentityProvider) {
  const { server, call } = site;
  const invite = (user: string, terms: object) => call("POST", `${QUAY}/invitations`, { user, ...terms });
  async function join(user: string, terms: object): Promise<string> {
    const { secret } = await invite(user, terms);
    return (await call("POST", "/v1/invitations/accept", { secret, password: PASSWORD }, null)).session.token;
  }

  const ratings = { write: [{ models: ["annex"], where: "IfcWall", fields: ["*.FireRating"], direct: true }] };
  for (const [kept, removed, terms] of [
    ["organizations/Fire", "organizations/Former", ratings],
    ["groups/surveyors", "groups/former", { role: "viewer" }],
    ["members/client", "members/former", { role: "client" }],
  ] as const) {
    for (const path of [kept, removed]) await call("PUT", `${QUAY}/${path}`, terms);
    await call("DELETE", `${QUAY}/${removed}`);
  }
  const manager = await join("manager", { role: "manager" });
  const fire = await join("fire-engineer", { role: "editor", organization: "Fire" });
  const program = (await call("POST", "/v1/me/tokens", { name: "Script" }, fire)).token;
  const invitation = (await invite("newcomer", { role: "viewer" })).secret;
  const withdrawn = await invite("unwanted", { role: "viewer" });
  await call("DELETE", `${QUAY}/invitations/${withdrawn.id}`);
  const reset = (await call("POST", "/v1/accounts/fire-engineer/reset")).secret;
  // As the first request with a JWT does.
  await server.store.catalog.record(undefined, () => ({ kind: "user-seen", user: "jwt-user" }));

  site.read(QUAY, "members", "groups", "invitations");
  const [surveyor, refreshToken] = [await signInAt(provider, site), await signInTool(site)];
  return { manager, fire, program, surveyor, refreshToken, invitation, withdrawn: withdrawn.secret, reset };
}

async function signInAt(provider: IdentityProvider, { call }: Site): Promise<string> {
  const step = (name: string, body: object) => call("POST", `/v1/provider/${name}`, body, null);
  provider.people.set("surveyor", ["surveyors"]);
  const { url, attempt } = await step("start", { returnTo: RETURN_TO });
  const answer = await provider.authorize(url, "surveyor");
  const { token, refreshToken } = await step("finish", { attempt, returnTo: RETURN_TO, answer });
  await step("refresh", { token, refreshToken });
  return token;
}

/** As a BCF tool does, by OAuth2. Resolves with its refresh token. */
async function signInTool({ server, call }: Site): Promise<string> {
  const tool = { client_id: "Viewer", redirect_uri: "http://localhost:8080/back" };
  const query = new URLSearchParams({ response_type: "code", ...tool });
  const body = new URLSearchParams({ user: "manager", password: PASSWORD });
  const page = `${server.url}/foundation/oauth2/auth?${query}`;
  const { headers } = await fetch(page, { method: "POST", body, redirect: "manual" });
  const code = String(new URL(String(headers.get("location"))).searchParams.get("code"));
  const form = String(new URLSearchParams({ grant_type: "authorization_code", code, ...tool }));
  return (await call("POST", "/foundation/oauth2/token", form, null)).refresh_token;
}
