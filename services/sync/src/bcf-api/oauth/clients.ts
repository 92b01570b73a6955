import { createHash, randomBytes } from "node:crypto";
import { z } from "zod";
import { say } from "#messages/accounts";
import { problemError } from "#protocol";

const REGISTERED = "registered.";
const LOOPBACK_HOSTS = ["localhost", "127.0.0.1", "[::1]"];

/** A program that asks for a user's consent. Only a registered one has `redirect` and `secretHash`. */
export interface Client {
  /** What a grant is bound to: the hash of the client id. */
  readonly key: string;
  readonly name: string;
  readonly redirect?: string;
  readonly secretHash?: string;
}

export const digest = (data: string | Uint8Array): string => createHash("sha256").update(data).digest("base64url");

const parseUrl = (address: string): URL | undefined => (URL.canParse(address) ? new URL(address) : undefined);

function isLoopback(address: string): boolean {
  const url = parseUrl(address);
  return url !== undefined && /^https?:$/.test(url.protocol) && LOOPBACK_HOSTS.includes(url.hostname);
}

/** The scheme of an installed program has a dot in it (RFC 8252, section 7.1). */
const redirectUrl = z
  .string()
  .max(1000)
  .refine(
    (address) => isLoopback(address) || /^https:$|\./.test(parseUrl(address)?.protocol ?? ""),
    say("badRedirect"),
  );

export const registration = z.object({ client_name: z.string().trim().min(1).max(60), redirect_url: redirectUrl });
const registered = z.tuple([registration.shape.client_name, redirectUrl, z.string()]);

/**
 * Anyone may register, so a registration proves nothing and is not stored. The client id holds it, with the hash of the
 * secret: whoever changes any of that is another client, to whom no code or token of this one is given.
 */
export function register(wish: z.infer<typeof registration>): { client_id: string; client_secret: string } {
  const secret = randomBytes(32).toString("base64url");
  const held = JSON.stringify([wish.client_name, wish.redirect_url, digest(secret)]);
  return { client_id: REGISTERED + Buffer.from(held).toString("base64url"), client_secret: secret };
}

export function clientOf(id: string): Client {
  const key = digest(id);
  if (!id.startsWith(REGISTERED)) return { key, name: id.replace(/\p{C}/gu, "").slice(0, 60) || "BCF" };
  try {
    const held = Buffer.from(id.slice(REGISTERED.length), "base64url").toString();
    const [name, redirect, secretHash] = registered.parse(JSON.parse(held));
    return { key, name: name.replace(/\p{C}/gu, ""), redirect, secretHash };
  } catch {
    throw problemError("bad-request", say("brokenClientId"));
  }
}

/** Where the user's answer goes: to this computer, or to the address that the client registered. */
export function redirectOf(client: Client, asked = client.redirect): URL {
  if (asked === undefined) throw problemError("bad-request", say("redirectNeeded"));
  if (asked === client.redirect || isLoopback(asked)) return new URL(asked);
  throw problemError("bad-request", say("foreignRedirect"));
}
