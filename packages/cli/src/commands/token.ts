import type { NewToken, TokenRequest, TokenSummary } from "#protocol";
import { type Output, table } from "../output.ts";
import { Remote, type RemoteOptions } from "../remote.ts";

/** Stdout holds the token alone, for `TOKEN=$(ifcsync token create …)`. */
export async function createToken(options: RemoteOptions & TokenRequest, output: Output): Promise<void> {
  const { user, role, organization, model } = options;
  const body = JSON.stringify({ user, role, organization, model });
  const made = await new Remote(options).json<NewToken>("POST", "/v1/tokens", { body });
  output.note(`Made the ${role} token ${made.id} for ${user}. It is shown only this once.`);
  output.result(made, [made.token]);
}

export async function listTokens(options: RemoteOptions, output: Output): Promise<void> {
  const tokens = await new Remote(options).list<TokenSummary>("tokens");
  const rows = tokens.map(({ id, user, role, model, created }) => [id, user, role, model ?? "(all)", created]);
  output.result(
    { tokens },
    rows.length ? table([["ID", "USER", "ROLE", "MODEL", "CREATED"], ...rows]) : ["No tokens."],
  );
}

export async function revokeToken(id: string, options: RemoteOptions, output: Output): Promise<void> {
  await new Remote(options).delete(`/v1/tokens/${encodeURIComponent(id)}`);
  output.result({ id, revoked: true }, [`Revoked the token ${id}.`]);
}
