import { createInterface } from "node:readline";
import { Writable } from "node:stream";
import type { Account, Invitation, InvitationRequest, NewLink, NewToken } from "#protocol";
import { Refusal, UsageError } from "../failure.ts";
import { forgetToken, keepToken, keptToken } from "../kept-tokens.ts";
import { type Output, table } from "../output.ts";
import { projectPath, Remote, type RemoteOptions, segment, serverUrl } from "../remote.ts";
import { type GrantOptions, grantsOf } from "./members.ts";

/** One line of stdin, which a terminal does not show. */
async function readPassword(): Promise<string> {
  const terminal = process.stdin.isTTY === true;
  const unseen = new Writable({ write: (_chunk, _encoding, done) => done() });
  const lines = createInterface({ input: process.stdin, output: unseen, terminal });
  if (terminal) process.stderr.write("Password: ");
  const { value, done } = await lines[Symbol.asyncIterator]().next();
  lines.close();
  if (terminal) process.stderr.write("\n");
  if (done) throw new UsageError("No password was given.");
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
  if (!token) throw new UsageError("Give --user to sign in with a password, or --token to keep a token of yours.");
  const remote = new Remote({ server, token });
  const { user } = await remote.json<Account>("GET", "/v1/me/account");
  const file = keepToken(server, remote.token);
  output.result({ server, user, file }, [`Signed in to ${server} as ${user}. The token is kept in ${file}.`]);
}

/** If the server cannot be reached the token is kept, so that it can still be revoked. */
export async function logout(options: RemoteOptions, output: Output): Promise<void> {
  const server = serverUrl(options.server);
  const token = keptToken(server);
  if (token === undefined) return output.result({ server, signedOut: false }, [`You are not signed in to ${server}.`]);
  const remote = new Remote({ server, token });
  try {
    if ((await remote.json<Account>("GET", "/v1/me/account")).session) await remote.delete("/v1/sessions/current");
    else output.note("The token is no session, so it stays valid until it is revoked.");
  } catch (error) {
    if (!(error instanceof Refusal && error.problem.status === 401)) throw error;
  }
  forgetToken(server);
  output.result({ server, signedOut: true }, [`Signed out of ${server}.`]);
}

/** Stdout holds the link alone. It is under the address that the user gave, which a proxy may hide from the server. */
async function printLink(remote: Remote, path: string, request: object, user: string, output: Output): Promise<void> {
  const made = await remote.json<NewLink>("POST", path, { body: JSON.stringify(request) });
  const link = `${remote.url}/#invitation=${made.secret}`;
  output.note(`Send this link to ${user}. It works once, until ${made.expires}.`);
  output.result({ ...made, link }, [link]);
}

export function invite(
  project: string,
  user: string,
  options: RemoteOptions & GrantOptions & Pick<InvitationRequest, "role" | "organization" | "expiresIn">,
  output: Output,
): Promise<void> {
  const { role, organization, expiresIn } = options;
  const request = { user, role, organization, expiresIn, write: grantsOf(options) };
  return printLink(new Remote(options), invitationsPath(project), request, user, output);
}

export function resetPassword(user: string, options: RemoteOptions, output: Output): Promise<void> {
  return printLink(new Remote(options), `/v1/accounts/${segment(user)}/reset`, {}, user, output);
}

export async function listInvitations(project: string, options: RemoteOptions, output: Output): Promise<void> {
  const list = await new Remote(options).json<{ invitations: Invitation[] }>("GET", invitationsPath(project));
  const rows = list.invitations.map(({ id, user, role, by, expires }) => [id, user, role, by, expires]);
  output.result(
    list,
    rows.length > 0 ? table([["ID", "USER", "ROLE", "BY", "EXPIRES"], ...rows]) : ["No invitations."],
  );
}

export async function withdrawInvitation(
  project: string,
  id: string,
  options: RemoteOptions,
  output: Output,
): Promise<void> {
  await new Remote(options).delete(`${invitationsPath(project)}/${segment(id)}`);
  output.result({ id, withdrawn: true }, [`Withdrew the invitation ${id}.`]);
}

const invitationsPath = (project: string): string => `${projectPath(project)}/invitations`;
