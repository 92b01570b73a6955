import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { exportJWK, generateKeyPair } from "jose";
import Provider from "oidc-provider";

const CLIENT = { clientId: "ifcsync", clientSecret: "secret-of-the-test-client" };
const HOUR = 3600;

/** The real `oidc-provider` on loopback, with a sign-in page that asks only for a name. */
export class IdentityProvider {
  /** By user, their groups. Someone who is missing is disabled. */
  readonly people = new Map<string, string[]>();
  isDown = false;
  issuer = "";
  private readonly server = createServer();

  get settings() {
    return { issuer: this.issuer, ...CLIENT, userClaim: "preferred_username", scope: "openid profile" };
  }

  async listen(): Promise<void> {
    await once(this.server.listen(0, "127.0.0.1"), "listening");
    this.issuer = `http://127.0.0.1:${(this.server.address() as AddressInfo).port}`;
  }

  /** Comes after `listen`, since the editor's address is known only when its server has the issuer. */
  async register(editor: string): Promise<void> {
    const { privateKey } = await generateKeyPair("RS256", { extractable: true });
    const provider = new Provider(this.issuer, {
      clients: [
        {
          client_id: CLIENT.clientId,
          client_secret: CLIENT.clientSecret,
          redirect_uris: [editor],
          post_logout_redirect_uris: [editor],
          grant_types: ["authorization_code", "refresh_token"],
        },
      ],
      jwks: { keys: [await exportJWK(privateKey)] },
      cookies: { keys: ["key-of-the-test-cookies"] },
      claims: { openid: ["sub"], profile: ["preferred_username", "groups"] },
      pkce: { required: () => true },
      issueRefreshToken: () => true,
      rotateRefreshToken: true,
      ttl: { AccessToken: HOUR, Grant: HOUR, IdToken: HOUR, Interaction: HOUR, RefreshToken: HOUR, Session: HOUR },
      findAccount: (_, name) => {
        const groups = this.people.get(name);
        return groups && { accountId: name, claims: () => ({ sub: name, preferred_username: name, groups }) };
      },
      // Its own pages load fonts from another host.
      renderError: (context, out) => {
        context.body = out;
      },
      features: {
        devInteractions: { enabled: false },
        revocation: { enabled: true },
        rpInitiatedLogout: {
          logoutSource: (context, form) => {
            context.body = `<!doctype html>${form}<button form="op.logoutForm" name="logout" value="yes">Leave</button>`;
          },
        },
      },
    });
    const answer = provider.callback();
    this.server.on("request", (request, response) => {
      if (this.isDown) response.writeHead(503).end();
      else if (request.url?.startsWith("/interaction/")) void askForName(provider, request, response);
      else void answer(request, response);
    });
  }

  /** Does what a browser would, and gives the fields that it brings back to the editor. */
  async authorize(start: string, name: string): Promise<string> {
    const cookies = new Map<string, string>();
    let url = new URL(start);
    while (url.origin === this.issuer) {
      if (url.pathname.startsWith("/interaction/")) url.searchParams.set("name", name);
      const response = await fetch(url, { redirect: "manual", headers: { cookie: [...cookies.values()].join("; ") } });
      for (const cookie of response.headers.getSetCookie()) cookies.set(cookie.split("=")[0], cookie.split(";")[0]);
      const next = response.headers.get("location");
      if (next === null) throw new Error(`The provider answered ${response.status}: ${await response.text()}`);
      url = new URL(next, url);
    }
    return url.hash.slice(1);
  }

  async stop(): Promise<void> {
    this.server.close().closeAllConnections();
    await once(this.server, "close");
  }
}

/** An empty name cancels. */
async function askForName(provider: Provider, request: IncomingMessage, response: ServerResponse): Promise<void> {
  const accountId = new URL(request.url ?? "", provider.issuer).searchParams.get("name");
  if (accountId === null) {
    response.writeHead(200, { "content-type": "text/html" });
    response.end('<!doctype html><form><input name="name" aria-label="Name"><button>Confirm</button></form>');
  } else if (accountId === "") await provider.interactionFinished(request, response, { error: "access_denied" });
  else {
    const grant = new provider.Grant({ accountId, clientId: CLIENT.clientId });
    grant.addOIDCScope("openid profile");
    await provider.interactionFinished(request, response, {
      login: { accountId },
      consent: { grantId: await grant.save() },
    });
  }
}
