import { createInterface } from "node:readline";
import { Writable } from "node:stream";
import type { Account, Invitation, InvitationRequest, NewLink, NewToken } from "#protocol";
import { Refusal, UsageError } from "../../failure.ts";
import type { Output } from "../../output.ts";
import { forgetToken, keepToken, keptToken } from "../../remote/kept-tokens.ts";
import { projectPath, Remote, type RemoteOptions, segment, serverUrl } from "../../remote/remote.ts";
import { table } from "../../reports/text-table.ts";
import { t } from "../../texts/administration.ts";
import { headings } from "../../texts/headings.ts";
import { term } from "../../texts/terms.ts";
import { type MemberOptions, requestOf, warnOfOrganization } from "../projects/members.ts";

/** One line of stdin, which a terminal does not show. */
async function readPassword(): Promise<string> {
  const terminal = process.stdin.isTTY === true;
  const unseen = new Writable({ write: (_chunk, _encoding, done) => done() });
  const lines = createInterface({ input: process.stdin, output: unseen, terminal });
  if (terminal) process.stderr.write(t("password"));
  const { value, done } = await lines[Symbol.asyncIterator]().next();
  lines.close();
  if (terminal) process.stderr.write("\n");
  if (done) throw new UsageError(t("noPassword"));
  return value;
}

async function signIn(server: string, user: string): Promise<string> {
  const body = JSON.stringify({ user, password: await readPassword() });
  // The route reads no token.
  return (await new Remote({ server, token: "none" }).json<NewToken>("POST", "/v1/sessions", { body })).token;
}

export async function login(options: RemoteOptions & { readonly user?: string }, output: Output): Promise<void> {
  const server = serverUrl(options.server);
  const token = options.user === undefined ? options.token : await signIn(server, options.user);
  if (!token) throw new UsageError(t("userOrToken"));
  const remote = new Remote({ server, token });
  const { user } = await remote.json<Account>("GET", "/v1/me/account");
  const file = keepToken(server, remote.token);
  output.result({ server, user, file }, [t("signedIn", { server, user, file })]);
}

/** If the server cannot be reached the token is kept, so that it can still be revoked. */
export async function logout(options: RemoteOptions, output: Output): Promise<void> {
  const server = serverUrl(options.server);
  const token = keptToken(server);
  if (token === undefined) return output.result({ server, signedOut: false }, [t("notSignedIn", { server })]);
  const remote = new Remote({ server, token });
  try {
    if ((await remote.json<Account>("GET", "/v1/me/account")).session) await remote.delete("/v1/sessions/current");
    else output.note(t("tokenStaysValid"));
  } catch (error) {
    if (!(error instanceof Refusal && error.problem.status === 401)) throw error;
  }
  forgetToken(server);
  output.result({ server, signedOut: true }, [t("signedOut", { server })]);
}

/** Stdout holds the link alone. It is under the address that the user gave, which a proxy may hide from the server. */
async function printLink(remote: Remote, path: string, request: object, user: string, output: Output): Promise<void> {
  const made = await remote.json<NewLink>("POST", path, { body: JSON.stringify(request) });
  const link = `${remote.url}/#invitation=${made.secret}`;
  output.note(t("sendLink", { user, expires: made.expires }));
  output.result({ ...made, link }, [link]);
}

export async function invite(
  project: string,
  user: string,
  options: MemberOptions & Pick<InvitationRequest, "expiresIn">,
  output: Output,
): Promise<void> {
  const request = { user, ...requestOf(options), expiresIn: options.expiresIn };
  await printLink(new Remote(options), invitationsPath(project), request, user, output);
  await warnOfOrganization(project, options, output);
}

export function resetPassword(user: string, options: RemoteOptions, output: Output): Promise<void> {
  return printLink(new Remote(options), `/v1/accounts/${segment(user)}/reset`, {}, user, output);
}

export async function listInvitations(project: string, options: RemoteOptions, output: Output): Promise<void> {
  const list = await new Remote(options).json<{ invitations: Invitation[] }>("GET", invitationsPath(project));
  const rows = list.invitations.map(({ id, user, role, by, expires }) => [id, user, term(role), by, expires]);
  output.result(
    list,
    rows.length > 0 ? table([headings("ID", "USER", "ROLE", "BY", "EXPIRES"), ...rows]) : [t("noInvitations")],
  );
}

export async function withdrawInvitation(
  project: string,
  id: string,
  options: RemoteOptions,
  output: Output,
): Promise<void> {
  await new Remote(options).delete(`${invitationsPath(project)}/${segment(id)}`);
  output.result({ id, withdrawn: true }, [t("invitationWithdrawn", { id })]);
}

const invitationsPath = (project: string): string => `${projectPath(project)}/invitations`;
