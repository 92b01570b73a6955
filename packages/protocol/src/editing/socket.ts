import { z } from "zod";
import { problem } from "../problem.ts";
import { commit } from "./commit.ts";
import { entity } from "./entity.ts";
import { commitRequest, socketOp } from "./ops.ts";

/**
 * The messages of `GET /v1/models/{model}/sync`, each one JSON text frame. See docs/http.md.
 * A client ignores types and fields that it does not know, so only a change of meaning needs a new version.
 */
export const PROTOCOL_VERSION = 1;

export const MAX_SELECTION = 1000;

const key = z.string().min(1).max(255);
/** Chosen by the client, and repeated in the answer. */
const request = z.int().nonnegative();
const round = z.int().nonnegative();

export const selection = z.array(key).max(MAX_SELECTION);

/** A longer text is not shown to colleagues until its phrase lands. */
export const MAX_UNSAVED_TEXT = 10_000;

/** A text as someone has typed it so far, before it is committed. */
export const unsavedText = z.object({ key: z.string(), attribute: z.string(), text: z.string() });
export type UnsavedText = z.infer<typeof unsavedText>;

export const clientMessage = z.discriminatedUnion("type", [
  z.object({
    type: z.literal("hello"),
    protocol: z.int(),
    token: z.string(),
    /** Names one running client across its connections. */
    session: z.string().min(1).max(64),
    application: z.string().min(1).max(255),
    /** The last revision seen. Without it there is no catch-up. */
    after: z.int().nonnegative().optional(),
    /** From an earlier welcome. It goes before the name in the URL, which may have changed since. */
    modelId: z.string().max(255).optional(),
    /** The same for a branch, whose name may have been used again. */
    branchId: z.string().max(255).optional(),
  }),
  z.object({ type: z.literal("load"), request, key }),
  z.object({ type: z.literal("release"), key }),
  z.object({
    type: z.literal("search"),
    request,
    query: z.object({
      type: z.string().max(255).optional(),
      q: z.string().max(1024).optional(),
      after: z.string().max(255).optional(),
      limit: z.int().min(1).max(1000).optional(),
    }),
  }),
  z.object({
    type: z.literal("commit"),
    round,
    commit: commitRequest.extend({ id: commitRequest.shape.id.unwrap(), ops: z.array(socketOp).min(1) }),
    /** The run of typing that the commit is a phrase of. It lies beside `commit`, where an older server passes over it. */
    run: z.string().min(1).max(128).optional(),
  }),
  z.object({ type: z.literal("select"), selection }),
  /** Without `typing`, nothing is unsaved any more. */
  z.object({
    type: z.literal("typing"),
    typing: z.object({ key, attribute: key, text: z.string().max(MAX_UNSAVED_TEXT) }).optional(),
  }),
  /** Answered after every commit that the server has. */
  z.object({ type: z.literal("sync"), request }),
  z.object({ type: z.literal("ping") }),
]);
export type ClientMessage<Type = string> = Extract<z.infer<typeof clientMessage>, { type: Type }>;

const names = z.array(z.string()).readonly();
const documentState = z.object({ epoch: z.int(), texts: names, sets: names, updates: names });

/** An entity as it is now: null if there is none. With `document`, the client's replica starts afresh. */
const entityState = z.object({ key: z.string(), entity: entity.nullable(), document: documentState.optional() });
export type EntityState = z.infer<typeof entityState>;

/** One connection to a model. */
const peer = z.object({
  id: z.string(),
  user: z.string(),
  application: z.string(),
  selection: z.array(z.string()),
  typing: unsavedText.optional(),
});
export type Peer = z.infer<typeof peer>;

export const serverMessage = z.discriminatedUnion("type", [
  z.object({
    type: z.literal("welcome"),
    protocol: z.int(),
    modelId: z.string(),
    /** Absent on main. */
    branchId: z.string().optional(),
    schema: z.string(),
    revision: z.int(),
    user: z.string(),
    role: z.string(),
    /** The only Yjs client id that this session's updates may carry. */
    clientId: z.int(),
    peerId: z.string(),
    limits: z.object({ messageBytes: z.int(), nesting: z.int(), heartbeatMs: z.number() }),
  }),
  /** Consecutive revisions. A client's own commit among them is its acknowledgement. */
  z.object({
    type: z.literal("commits"),
    commits: z.array(commit),
    /** For loaded keys, in order. */
    documents: z.array(z.object({ key: z.string(), update: z.string() })).optional(),
    /** For loaded keys, as they are after the last of these commits. */
    entities: z.array(entityState).optional(),
  }),
  /** The catch-up is over. */
  z.object({ type: z.literal("live") }),
  /** The answer to a commit that had landed before it was sent again. */
  z.object({ type: z.literal("acknowledged"), commit }),
  /** Ends the round: its earlier commits have landed, and its later ones are dropped. */
  z.object({ type: z.literal("refused"), round, id: z.string(), problem }),
  entityState.extend({ type: z.literal("loaded"), request }),
  z.object({ type: z.literal("found"), request, entities: z.array(entity), next: z.string().optional() }),
  z.object({ type: z.literal("synced"), request }),
  z.object({ type: z.literal("presence"), peers: z.array(peer), left: z.array(z.string()) }),
  /** A message failed, and the connection stays. */
  z.object({ type: z.literal("problem"), request: request.optional(), problem }),
  /** The last message of a connection that the server ends. */
  z.object({ type: z.literal("closing"), problem }),
  z.object({ type: z.literal("pong") }),
]);
export type ServerMessage<Type = string> = Extract<z.infer<typeof serverMessage>, { type: Type }>;
