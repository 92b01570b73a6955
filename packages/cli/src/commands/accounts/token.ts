import type { NewToken, TokenRequest, TokenSummary } from "#protocol";
import type { Output } from "../../output.ts";
import { Remote, type RemoteOptions } from "../../remote/remote.ts";
import { table } from "../../reports/text-table.ts";
import { t } from "../../texts/administration.ts";
import { headings } from "../../texts/headings.ts";
import { term } from "../../texts/terms.ts";

/** Stdout holds the token alone, for `TOKEN=$(ifcsync token create …)`. */
export async function createToken(options: RemoteOptions & TokenRequest, output: Output): Promise<void> {
  const { user, role, organization, model, name, expiresIn } = options;
  const body = JSON.stringify({ user, role, organization, model, name, expiresIn });
  const made = await new Remote(options).json<NewToken>("POST", "/v1/tokens", { body });
  output.note(t("tokenMade", { role: term(role), id: made.id, user }));
  output.result(made, [made.token]);
}

export async function createOwnToken(
  name: string,
  options: RemoteOptions & { readonly expiresIn?: number },
  output: Output,
): Promise<void> {
  const body = JSON.stringify({ name, expiresIn: options.expiresIn });
  const made = await new Remote(options).json<NewToken>("POST", "/v1/me/tokens", { body });
  output.note(t("ownTokenMade", { id: made.id, expires: made.expires }));
  output.result(made, [made.token]);
}

type Whose = RemoteOptions & { readonly own?: boolean };
const parentOf = ({ own }: Whose): string => (own ? "/v1/me" : "/v1");

export async function listTokens(options: Whose, output: Output): Promise<void> {
  const tokens = await new Remote(options).list<TokenSummary>("tokens", {}, parentOf(options));
  const hasMore = tokens.some(({ name, expires, lastUsed }) => name ?? expires ?? lastUsed);
  const rows = tokens.map(({ id, user, role, model, created, name, session, expires = "", lastUsed = "" }) => [
    ...[id, user, term(role), model ?? t("allModels"), created],
    ...(hasMore ? [name ?? (session ? "(session)" : ""), expires, lastUsed] : []),
  ]);
  output.result(
    { tokens },
    rows.length
      ? table([
          [
            ...headings("ID", "USER", "ROLE", "MODEL", "CREATED"),
            ...(hasMore ? headings("NAME", "EXPIRES", "LAST USED") : []),
          ],
          ...rows,
        ])
      : [t("noTokens")],
  );
}

export async function revokeToken(id: string, options: Whose, output: Output): Promise<void> {
  await new Remote(options).delete(`${parentOf(options)}/tokens/${encodeURIComponent(id)}`);
  output.result({ id, revoked: true }, [t("tokenRevoked", { id })]);
}
