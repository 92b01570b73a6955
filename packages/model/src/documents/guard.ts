import * as Y from "yjs";
import { say } from "#messages/edits";
import {
  ATTRIBUTES,
  type JsonValue,
  jsonValue,
  MEMBERS,
  PROPERTY_MAP,
  type ProblemError,
  problemError,
  splitMemberKey,
  textRoot,
} from "#protocol";
import type { ClassLayout } from "./layout.ts";
import { isBaseClient } from "./property-base.ts";

/** Far deeper than any value, and shallow enough for the code that recurses on one. */
const MAX_VALUE_DEPTH = 64;

/** What a client meant by an update, whichever way Yjs broke a tie. */
export interface Intents {
  readonly values: Map<string, JsonValue>;
  readonly texts: Map<string, string>;
  readonly members: { attribute: string; ref: string; present: boolean }[];
  /** By flat key. Undefined removes the property. */
  readonly properties: Map<string, JsonValue | undefined>;
}

const forged = (cause: string): ProblemError => problemError("forged-update", say("badUpdate", { Cause: cause }));

/**
 * Applies a client's update to a scratch document, which is spoilt if this throws: Yjs cannot take an update back,
 * and does not apply one atomically. It reads Yjs's structs, so package.json pins the version.
 * `addProperties` is called first if the update may write a property, and has to put them in the document.
 */
export function admit(
  doc: Y.Doc,
  layout: ClassLayout,
  update: Uint8Array,
  clientId: number,
  addProperties: () => void,
): Intents {
  const items = decode(update, clientId, Y.getState(doc.store, clientId));
  const bases = items.flatMap(({ origin }) => (origin && isBaseClient(origin.client) ? origin.client : []));
  if (bases.length > 0 || items.some(({ parent }) => (parent as unknown) === PROPERTY_MAP)) addProperties();
  if (bases.some((base) => !doc.store.clients.has(base))) {
    throw problemError("stale-document", say("staleProperties"));
  }
  const properties = doc.getMap(PROPERTY_MAP);
  const propertyKeys = [...properties.keys()];
  const attributes = doc.getMap(ATTRIBUTES);
  const members = doc.getMap(MEMBERS);
  const texts = new Map(layout.texts.map((name) => [doc.getText(textRoot(name)), name]));
  const before = { texts: [...texts.keys()].map(String), flags: [...members.keys()], roots: doc.share.size };
  try {
    Y.applyUpdate(doc, update);
  } catch {
    throw forged(say("notApplicable"));
  }
  if (doc.store.pendingStructs || doc.store.pendingDs) throw forged(say("unknownEdits"));
  if (doc.share.size !== before.roots) throw forged(say("unknownRoot"));
  if (
    layout.values.some(({ name }) => !attributes.has(name)) ||
    before.flags.some((key) => !members.has(key)) ||
    propertyKeys.some((key) => !properties.has(key))
  ) {
    throw forged(say("deletesKey"));
  }

  const intents: Intents = { values: new Map(), texts: new Map(), members: [], properties: new Map() };
  const replaced = new Set<string>();
  for (const { id, content } of items) {
    const { parent, parentSub: key } = Y.getItem(doc.store, id);
    const value: unknown = content.getContent().at(-1);
    const overwritten = content instanceof Y.ContentDeleted;
    if (parent instanceof Y.Text && key === null && (overwritten || content instanceof Y.ContentString)) continue;
    if (!key || !(overwritten || content instanceof Y.ContentAny)) throw forged(say("strayContent"));
    if (parent === attributes) {
      if (layout.texts.includes(key) || !layout.values.some(({ name }) => name === key)) {
        throw forged(say("notPlain", { key }));
      }
      if (!overwritten) intents.values.set(key, parse(key, value));
    } else if (parent === members) {
      const [attribute, ref] = splitMemberKey(key);
      if (!layout.sets.includes(attribute)) throw forged(say("notMember", { key }));
      if (typeof value === "boolean") intents.members.push({ attribute, ref, present: value });
      else if (!overwritten) throw forged(say("notBoolean", { key }));
    } else if (parent === properties) {
      if (overwritten) replaced.add(key);
      else intents.properties.set(key, value === null ? undefined : parse(key, value));
    } else throw forged(say("outsideMaps"));
  }
  if ([...replaced].some((key) => !intents.properties.has(key))) throw forged(say("deletesKey"));
  for (const [at, [text, name]] of [...texts].entries()) {
    if (text.toString() !== before.texts[at]) intents.texts.set(name, text.toString());
  }
  return intents;
}

/** The one value that an update sets, or null, for when its document is gone and its key cannot be told. */
export function soleValueOf(update: Uint8Array): JsonValue {
  try {
    const [only, ...more] = Y.decodeUpdate(update).structs;
    const isValue = only instanceof Y.Item && only.content instanceof Y.ContentAny && more.length === 0;
    return isValue ? parse("", only.content.getContent().at(-1)) : null;
  } catch {
    return null;
  }
}

function decode(update: Uint8Array, clientId: number, expectedClock: number): Y.Item[] {
  let structs: ReturnType<typeof Y.decodeUpdate>["structs"];
  try {
    structs = Y.decodeUpdate(update).structs;
  } catch {
    throw forged(say("malformed"));
  }
  let clock = expectedClock;
  return structs.map((struct) => {
    if (struct.id.client !== clientId) throw forged(say("otherClient", { client: struct.id.client, clientId }));
    if (!(struct instanceof Y.Item) || struct.length === 0) throw forged(say("gap"));
    if (struct.id.clock !== clock) {
      throw problemError("stale-document", say("wrongClock", { clock: struct.id.clock, serverClock: clock }));
    }
    clock += struct.length;
    return struct;
  });
}

function parse(key: string, text: unknown): JsonValue {
  let json: unknown;
  try {
    json = typeof text === "string" ? JSON.parse(text) : undefined;
  } catch {
    throw forged(say("notJson", { key }));
  }
  if (isDeeperThan(json, MAX_VALUE_DEPTH)) {
    throw problemError("too-large", say("valueDeep", { key, max: MAX_VALUE_DEPTH }));
  }
  const parsed = jsonValue.safeParse(json);
  if (!parsed.success) throw forged(say("notValue", { key }));
  return parsed.data;
}

function isDeeperThan(json: unknown, depth: number): boolean {
  if (typeof json !== "object" || json === null) return false;
  return depth === 0 || Object.values(json).some((inner) => isDeeperThan(inner, depth - 1));
}
