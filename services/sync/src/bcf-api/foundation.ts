import type { Api } from "../http/api.ts";
import { publicAddress } from "../http/public-address.ts";
import { OAUTH_PATH } from "./oauth/routes.ts";

export const BCF_VERSIONS = ["2.1", "3.0"] as const;
export type BcfVersion = (typeof BCF_VERSIONS)[number];

/** BCF 2.1 has routes of its own for what later moved to the Foundation API, and tools ask 3.0 for them too. */
const ROOTS = ["/foundation/1.0", ...BCF_VERSIONS.map((version) => `/bcf/${version}`)];

const specification = (repository: string, version: string): string =>
  `https://github.com/buildingSMART/${repository}/tree/release_${version.replace(".", "_")}`;
const describe = (version: string): object => ({
  version_id: version,
  detailed_version: specification("BCF-API", version),
});

/** What a tool asks before it has a token. */
export function discoveryRoutes(app: Api): void {
  app.get("/bcf/versions", () => ({ versions: BCF_VERSIONS.map(describe) }));

  app.get("/foundation/versions", (request) => {
    const base = publicAddress(request);
    const foundation = {
      api_id: "foundation",
      version_id: "1.0",
      detailed_version: specification("foundation-API", "1.0"),
      api_base_url: `${base}/foundation/1.0`,
    };
    const bcf = BCF_VERSIONS.map((each) => ({ api_id: "bcf", ...describe(each), api_base_url: `${base}/bcf/${each}` }));
    return { versions: [foundation, ...bcf] };
  });

  for (const root of ROOTS) {
    app.get(`${root}/auth`, (request) => {
      const base = publicAddress(request) + OAUTH_PATH;
      return {
        oauth2_auth_url: `${base}/auth`,
        oauth2_token_url: `${base}/token`,
        oauth2_dynamic_client_reg_url: `${base}/reg`,
        http_basic_supported: false,
        supported_oauth2_flows: ["authorization_code_grant"],
      };
    });
  }
}

export function currentUserRoutes(app: Api): void {
  for (const root of ROOTS) app.get(`${root}/current-user`, ({ principal: { user } }) => ({ id: user, name: user }));
}
