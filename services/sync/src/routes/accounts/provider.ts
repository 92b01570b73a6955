import { say } from "#messages/accounts";
import {
  problemError,
  providerFinishRequest,
  providerRefreshRequest,
  providerSession,
  providerSignOut,
  providerSignOutRequest,
  providerStart,
  providerStartRequest,
  providerStatus,
} from "#protocol";
import type { Api, Parts } from "../../http/api.ts";
import { ProviderSessions } from "../../oidc/sessions.ts";
import type { ProviderSettings } from "../../oidc/settings.ts";

const open = { tags: ["accounts"], security: [] };

/** They take no bearer token: a person has none yet, or one that has expired. */
export function providerRoutes(app: Api, { store }: Parts, settings: ProviderSettings | undefined): void {
  const configured = settings && new ProviderSessions(store.catalog, settings, app.log);
  const sessions = (): ProviderSessions => {
    if (configured) return configured;
    throw problemError("not-found", say("noProvider"));
  };

  app.get(
    "/v1/provider",
    { schema: { ...open, summary: "Ask whether there is an identity provider", response: { 200: providerStatus } } },
    () => ({ available: configured !== undefined }),
  );

  app.post(
    "/v1/provider/start",
    {
      schema: {
        ...open,
        summary: "Begin to sign in through the provider",
        body: providerStartRequest,
        response: { 200: providerStart },
      },
    },
    ({ body }) => sessions().flow.start(body.returnTo),
  );

  app.post(
    "/v1/provider/finish",
    {
      schema: {
        ...open,
        summary: "Turn the provider's answer into a session",
        body: providerFinishRequest,
        response: { 200: providerSession },
      },
    },
    ({ body }) => sessions().signIn(body.attempt, body.returnTo, body.answer),
  );

  app.post(
    "/v1/provider/refresh",
    {
      schema: {
        ...open,
        summary: "Ask the provider again, and extend the session",
        body: providerRefreshRequest,
        response: { 200: providerSession },
      },
    },
    ({ body }) => sessions().refresh(body.token, body.refreshToken),
  );

  app.post(
    "/v1/provider/sign-out",
    {
      schema: {
        ...open,
        summary: "End a session that came from the provider",
        body: providerSignOutRequest,
        response: { 200: providerSignOut },
      },
    },
    ({ body }) => sessions().signOut(body.token, body.refreshToken, body.returnTo),
  );
}
