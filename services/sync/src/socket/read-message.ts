import { z } from "zod";
import { say as sayModels } from "#messages/models";
import { say } from "#messages/requests";
import { type ClientMessage, clientMessage, PROTOCOL_VERSION, problemError } from "#protocol";
import type { Limits } from "../limits.ts";
import { readJson } from "../read-json.ts";

/** What can be read even of a malformed message, so that the answer says which one it is about. */
const envelope = z
  .object({
    type: z.unknown().optional(),
    protocol: z.unknown().optional(),
    request: z.int().optional().catch(undefined),
    round: z.int().optional().catch(undefined),
    commit: z
      .object({ id: z.string().max(128), ops: z.unknown().optional() })
      .optional()
      .catch(undefined),
  })
  .catch({});

export type Reading =
  { readonly message: ClientMessage } | { readonly error: unknown; readonly about: z.infer<typeof envelope> };

export function readMessage(bytes: Buffer, limits: Limits): Reading {
  let about: z.infer<typeof envelope> = {};
  try {
    const json = readJson(bytes, limits.nesting);
    about = envelope.parse(json);
    // Before the schema, since another version's hello may have another shape.
    if (about.type === "hello" && about.protocol !== PROTOCOL_VERSION) {
      const theirs = String(JSON.stringify(about.protocol)).slice(0, 20);
      throw problemError("bad-request", say("otherProtocol", { ours: PROTOCOL_VERSION, theirs }));
    }
    const ops = about.commit?.ops;
    if (Array.isArray(ops) && ops.length > limits.opsPerCommit) {
      throw problemError("too-large", sayModels("tooManyOps", { n: ops.length, limit: limits.opsPerCommit }));
    }
    const { data: message, error } = clientMessage.safeParse(json);
    if (message) return { message };
    const [{ path, message: cause }] = error.issues;
    throw problemError("bad-request", `${z.core.toDotPath(["message", ...path])}: ${cause}`.slice(0, 500));
  } catch (error) {
    return { error, about };
  }
}
