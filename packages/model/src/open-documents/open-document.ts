import { equalityDeep } from "lib0/function";
import * as Y from "yjs";
import { say } from "#messages/edits";
import { type JsonValue, problemError, textRoot } from "#protocol";
import { Arrival, type KeyArrival, SERVERS_ROOT, type Stray, serversOf } from "./arrival.ts";
import { MapKeys } from "./map-keys.ts";
import { type Piece, rebased, renamed, saved, takenBack, textOf } from "./pieces.ts";
import { type DocumentRefusal, listed, MAX_REFUSALS } from "./refusals.ts";
import { type EntityView, isMapRoot, MAP_ROOTS, MARKERS, type MapWrite, REFUSALS } from "./roots.ts";
import { decodeStored, encodeStored, type Phrase } from "./stored-form.ts";
import { charactersOf, readPieces, writePieces } from "./text-items.ts";

export const MAX_DOCUMENT_UPDATE_BYTES = 4 * 1024 * 1024;
export const MAX_DOCUMENT_BYTES = 8 * 1024 * 1024;
/** What is taken back leaves traces, and each step costs by the document's size, so a viewer must not fill it. */
const MAX_BYTES_FOR_VIEWERS = 256 * 1024;
/** Yjs keeps the name of a key or a root for ever, also of a refused edit. */
const MAX_NAME_LENGTH = 1024;
const MAX_KEYS_PER_UPDATE = 2000;
/** Stands for a phrase while the typing of the latest update is being checked. */
const ARRIVING = "arriving";
const TEXT_ROOT = textRoot("");

const FOREIGN = say("foreignCopy");
const INCOMPLETE = say("missingUpdates");

export interface Sender {
  readonly user: string;
  /** It synced with a state that `isForeign`. */
  readonly foreign?: boolean;
  /** All its edits will be refused. */
  readonly isViewer?: boolean;
  /** Take what can be taken of an update with gaps. */
  readonly despiteGaps?: boolean;
}

export interface ArrivedWrite extends MapWrite {
  readonly arrival: KeyArrival;
}

/** What an update asks for. Nothing may be shown until each part is settled and the document has followed the graph. */
export interface Received {
  /** Each is to be `landed` or refused. */
  readonly writes: ArrivedWrite[];
  /** Writes whose writer did not know the key's present value. They are to be refused. */
  readonly conflicts: (MapWrite & { readonly blind: boolean })[];
  /** Attributes, for `keepTyping` or `refuseTyping`. */
  readonly typed: string[];
}

type Writes = Omit<Received, "typed">;

/** One entity's Yjs document for clients that cannot be made to forget an update. The graph stays the truth. */
export class OpenDocument {
  readonly phrases: Map<string, Phrase>;
  private doc: Y.Doc;
  private readonly servers: number[];
  private readonly keys: MapKeys;
  private readonly unsaved: Map<string, Piece[]>;
  private refusals: DocumentRefusal[] = [];
  private published: Y.Snapshot;
  private clientId?: number;

  /** `newClientId` gives 32 random bits. Throws if `stored` cannot be read. */
  constructor(
    stored: Uint8Array | undefined,
    private readonly newClientId: () => number,
  ) {
    const known = stored && decodeStored(stored);
    this.doc = documentOf(known?.state, []);
    this.servers = known?.servers ?? [];
    this.keys = new MapKeys(new Map(known?.current));
    this.phrases = new Map(known?.phrases.map((phrase) => [phrase.id, phrase]));
    this.unsaved = new Map(known?.unsaved);
    this.published = Y.snapshot(this.doc);
  }

  encode(): Uint8Array {
    const { servers, keys, phrases, unsaved, doc } = this;
    const bookkeeping = { servers, current: [...keys.current], phrases: [...phrases.values()], unsaved: [...unsaved] };
    return encodeStored(bookkeeping, Y.encodeStateAsUpdate(doc));
  }

  /** What has changed since the last call, if anything. */
  publish(): Uint8Array | undefined {
    const [before, now] = [this.published, Y.snapshot(this.doc)];
    this.published = now;
    return Y.equalSnapshots(before, now) ? undefined : Y.encodeStateAsUpdate(this.doc, Y.encodeStateVector(before.sv));
  }

  /** For a client's first step of a sync. `foreign`: it has only ever synced with another history. */
  answer(stateVector: Uint8Array): { update: Uint8Array; stateVector: Uint8Array; foreign: boolean } {
    const known = readable("stateVector", () => Y.decodeStateVector(stateVector));
    const has = (client: number): boolean => known.has(client);
    const update = Y.encodeStateAsUpdate(this.doc, stateVector);
    const foreign = !this.servers.some(has) && [...serversOf(this.doc)].some(has);
    return { update, stateVector: Y.encodeStateVector(this.doc), foreign };
  }

  /** The document must have followed `view`. It stays as it was if this throws, or if the update has gaps. */
  receive(update: Uint8Array, sender: Sender, view: EntityView): Received | "gaps" {
    const state = Y.encodeStateAsUpdate(this.doc);
    checkSize(update.length, state.length);
    const { structs, ds } = readable("update", () => Y.decodeUpdate(update));
    if (sender.isViewer && structs.length > 0 && update.length + state.length > MAX_BYTES_FOR_VIEWERS) {
      const limit = say("viewerLimit", { max: MAX_BYTES_FOR_VIEWERS });
      throw problemError("too-large", say("viewerEdits", { Limit: limit }));
    }
    const copy = documentOf(state, view.texts.keys());
    const received = copy.transact((transaction) => {
      const arrival = readable("update", () => new Arrival(transaction, update, ds));
      const { hasGaps } = arrival;
      if (hasGaps && !sender.despiteGaps) return "gaps";
      const keys = readable("update", () => arrival.keys());
      checkNames(arrival, keys);
      copy.store.pendingStructs = copy.store.pendingDs = null;
      const strays: Stray[] = hasGaps ? [{ path: [], value: null, reason: INCOMPLETE }] : [];
      const foreign = sender.foreign || arrival.isForeign;
      const writes = foreign
        ? this.discard(transaction, arrival, keys, view, strays)
        : this.sort(transaction, arrival, keys, { user: sender.user, hasGaps }, view, strays);
      for (const stray of strays) this.refuse({ ...stray, user: sender.user });
      return { ...writes, typed: this.markTyping(transaction, arrival, view), foreign };
    });
    if (received === "gaps") return received;
    const listedBefore = this.doc.getArray<DocumentRefusal>(REFUSALS).toArray();
    this.doc = copy;
    this.restoreRefusals(listedBefore, sender.user);
    if (received.foreign) {
      for (const attribute of received.typed.splice(0))
        this.rewrite(attribute, (pieces) => takenBack(pieces, ARRIVING));
    }
    return received;
  }

  /** `value` is what the commit left in the key. */
  landed({ arrival }: ArrivedWrite, user: string, value: JsonValue | undefined): void {
    this.keys.land(arrival, user, value);
  }

  /** It is listed at the next `follow`, which also overwrites a refused write. */
  refuse(refusal: DocumentRefusal): void {
    this.refusals.push(refusal);
  }

  /** The committed text with the phrase and the typing being checked. With `committed`, that takes its place. */
  typedText(attribute: string, phrase: string, committed?: string): string {
    const pieces = this.doc.transact((transaction) => this.piecesOf(transaction, attribute));
    return textOf(committed === undefined ? pieces : rebased(pieces, committed), phrase, ARRIVING);
  }

  /** Whether committing the phrase would change the text. */
  changesText({ attribute, id }: Phrase): boolean {
    const pieces = this.doc.transact((transaction) => this.piecesOf(transaction, attribute));
    return textOf(pieces, id) !== textOf(pieces);
  }

  /** With everyone's unsaved characters. */
  shownText(attribute: string): string {
    return this.doc.getText(textRoot(attribute)).toString();
  }

  /** Adds the typing of the latest update to a phrase. */
  keepTyping(phrase: Phrase): void {
    this.phrases.set(phrase.id, phrase);
    this.unsaved.set(phrase.attribute, renamed(this.unsaved.get(phrase.attribute) ?? [], ARRIVING, phrase.id));
  }

  /** Takes back the typing of the latest update. The phrase's earlier keys stay. */
  refuseTyping(phrase: Phrase, reason: string): void {
    this.takeBack(phrase, ARRIVING, reason);
  }

  /** The phrase is committed, or is taken back for a reason. */
  endPhrase(phrase: Phrase, refusal?: string): void {
    this.phrases.delete(phrase.id);
    if (refusal === undefined) this.rewrite(phrase.attribute, (pieces) => saved(pieces, phrase.id));
    else this.takeBack(phrase, phrase.id, refusal);
  }

  /** Makes the document show the entity, around the unsaved characters, and lists the new refusals. */
  follow(view: EntityView): void {
    this.doc.transact(() => {
      this.keys.follow(this.doc, view, () => this.beginWriting());
      const refusals = this.refusals.splice(0).slice(-MAX_REFUSALS);
      if (refusals.length === 0) return;
      this.beginWriting();
      const list = this.doc.getArray(REFUSALS);
      list.push(refusals.map(listed));
      if (list.length > MAX_REFUSALS) list.delete(0, list.length - MAX_REFUSALS);
    });
    for (const [attribute, text] of view.texts) this.rewrite(attribute, (pieces) => rebased(pieces, text));
    // The texts of a class that the entity no longer has.
    for (const [root, type] of this.doc.share) {
      const attribute = root.slice(TEXT_ROOT.length);
      if (!root.startsWith(TEXT_ROOT) || view.texts.has(attribute) || type._length === 0) continue;
      this.rewrite(attribute, (pieces) => rebased(pieces, ""));
    }
  }

  private sort(
    transaction: Y.Transaction,
    arrival: Arrival,
    keys: readonly KeyArrival[],
    { user, hasGaps }: { user: string; hasGaps: boolean },
    view: EntityView,
    strays: Stray[],
  ): Writes {
    const received: Writes = { writes: [], conflicts: [] };
    for (const stray of arrival.deleteStrays(view)) strays.push(stray);
    for (const each of keys) {
      const { root, key, edit } = each;
      const knew = this.keys.arrive(each, user, view);
      if (typeof edit === "object" && "fault" in edit) {
        strays.push({ path: [root, key], value: null, reason: edit.fault });
        each.item?.delete(transaction);
        continue;
      }
      const value = typeof edit === "object" ? edit.value : undefined;
      // With gaps, what looks like a removal may be half of an overwrite.
      if ((edit !== "lost" && equalityDeep(value, view[root].get(key))) || (hasGaps && edit === "removed")) continue;
      if (knew && edit !== "lost") received.writes.push({ root, key, value, arrival: each });
      else received.conflicts.push({ root, key, value, blind: each.saw === undefined });
    }
    return received;
  }

  /** Marks what the update inserted and deleted in the texts, and returns their attributes. */
  private markTyping(transaction: Y.Transaction, arrival: Arrival, view: EntityView): string[] {
    return [...view.texts.keys()].filter((attribute) => {
      const text = transaction.doc.getText(textRoot(attribute));
      let typed = false;
      const pieces = readPieces(transaction, text, this.unsaved.get(attribute) ?? [], (item, known) => {
        const piece = { ...known, id: item.id, text: charactersOf(item) };
        if (piece.text === "" || arrival.isNew(item.id) === item.deleted) return undefined;
        typed = true;
        return item.deleted ? { ...piece, deletedBy: ARRIVING } : { ...piece, insertedBy: ARRIVING };
      });
      this.keepUnsaved(attribute, writePieces(transaction, text, pieces));
      return typed;
    });
  }

  /** Deletes all that a foreign history brings, and names what its clients wrote that the entity does not have. */
  private discard(
    transaction: Y.Transaction,
    arrival: Arrival,
    keys: readonly KeyArrival[],
    view: EntityView,
    strays: Stray[],
  ): Writes {
    const servers = serversOf(transaction.doc);
    for (const each of keys) {
      const { root, key, item, edit } = each;
      this.keys.arrive({ ...each, item: undefined }, "", view);
      if (!item || servers.has(item.id.client) || typeof edit !== "object" || !("value" in edit)) continue;
      if (equalityDeep(edit.value, view[root].get(key))) continue;
      strays.push({ path: [root, key], value: edit.value, reason: FOREIGN });
    }
    const typed = new Map<string, string>();
    for (const { root, item } of arrival.items) {
      if (!isMapRoot(root) && !item.deleted && !servers.has(item.id.client)) {
        typed.set(root, (typed.get(root) ?? "") + charactersOf(item));
      }
      item.delete(transaction);
    }
    for (const [root, value] of typed) {
      const present = view.texts.get(root.slice(TEXT_ROOT.length)) ?? "";
      if (!present.includes(value)) strays.push({ path: [root], value, reason: FOREIGN });
    }
    return { writes: [], conflicts: [] };
  }

  private restoreRefusals(before: DocumentRefusal[], user: string): void {
    const list = this.doc.getArray(REFUSALS);
    if (list.length === before.length) return;
    this.beginWriting();
    list.delete(0, list.length);
    list.push(before);
    this.refuse({ path: [REFUSALS], value: null, user, reason: SERVERS_ROOT });
  }

  private takeBack({ attribute, id, author }: Phrase, part: string, reason: string): void {
    this.refuse({ path: [textRoot(attribute)], value: this.typedText(attribute, id), user: author.user, reason });
    this.rewrite(attribute, (pieces) => takenBack(pieces, part));
  }

  private rewrite(attribute: string, change: (pieces: Piece[]) => Piece[]): void {
    const text = this.doc.getText(textRoot(attribute));
    this.doc.transact((transaction) => {
      const pieces = change(this.piecesOf(transaction, attribute));
      if (pieces.some(({ id }) => !id)) this.beginWriting();
      this.keepUnsaved(attribute, writePieces(transaction, text, pieces));
    });
  }

  private piecesOf(transaction: Y.Transaction, attribute: string): Piece[] {
    return readPieces(transaction, this.doc.getText(textRoot(attribute)), this.unsaved.get(attribute) ?? []);
  }

  private keepUnsaved(attribute: string, pieces: Piece[]): void {
    if (pieces.length > 0) this.unsaved.set(attribute, pieces);
    else this.unsaved.delete(attribute);
  }

  /** Each load writes under an id of its own, so that no clock is used twice even if a later state was lost. */
  private beginWriting(): void {
    const { doc } = this;
    if (this.clientId !== undefined) {
      doc.clientID = this.clientId;
      return;
    }
    do doc.clientID = this.newClientId();
    while (doc.store.clients.has(doc.clientID));
    this.clientId = doc.clientID;
    this.servers.push(doc.clientID);
    doc.getMap(MARKERS).set(String(doc.clientID), true);
  }
}

function documentOf(state: Uint8Array | undefined, texts: Iterable<string>): Y.Doc {
  const doc = new Y.Doc({ guid: "open" });
  for (const root of [...MAP_ROOTS, MARKERS]) doc.getMap(root);
  doc.getArray(REFUSALS);
  for (const attribute of texts) doc.getText(textRoot(attribute));
  if (state) Y.applyUpdate(doc, state);
  return doc;
}

function readable<T>(what: "update" | "stateVector", read: () => T): T {
  try {
    return read();
  } catch {
    throw problemError("bad-request", say("notYjs", { What: say(what) }));
  }
}

function checkSize(update: number, document: number): void {
  if (update > MAX_DOCUMENT_UPDATE_BYTES) {
    throw problemError("too-large", say("updateLarge", { size: update, max: MAX_DOCUMENT_UPDATE_BYTES }));
  }
  if (update + document > MAX_DOCUMENT_BYTES) {
    throw problemError("too-large", say("documentLarge", { max: MAX_DOCUMENT_BYTES }));
  }
}

function checkNames({ items }: Arrival, keys: readonly KeyArrival[]): void {
  if (keys.length > MAX_KEYS_PER_UPDATE) {
    throw problemError("too-large", say("manyKeys", { n: keys.length, max: MAX_KEYS_PER_UPDATE }));
  }
  if (items.some(({ root, item }) => Math.max(root.length, item.parentSub?.length ?? 0) > MAX_NAME_LENGTH)) {
    throw problemError("too-large", say("longKey", { max: MAX_NAME_LENGTH }));
  }
}
