// Between a text's pieces and the items of its Y.Text. Indexes cannot name a place among deleted characters; items can.
import * as Y from "yjs";
import type { Piece } from "./pieces.ts";

export function* itemsOf(type: Pick<Y.Text, "_start">): Generator<Y.Item> {
  for (let item = type._start; item; item = item.right) yield item;
}

/** A deleted item keeps its characters until its transaction ends. */
export const charactersOf = ({ content }: Y.Item): string => (content instanceof Y.ContentString ? content.str : "");

/** `unsaved` are the pieces that a phrase has inserted or deleted. `describe` may say the same of other items. */
export function readPieces(
  transaction: Y.Transaction,
  text: Y.Text,
  unsaved: readonly Piece[],
  describe?: (item: Y.Item, known: Piece | undefined) => Piece | undefined,
): Piece[] {
  const known = new Map<Y.Item, Piece>();
  for (const piece of unsaved) {
    let offset = 0;
    for (const item of itemsIn(transaction, piece)) {
      known.set(item, { ...piece, id: item.id, text: piece.text.slice(offset, offset + item.length) });
      offset += item.length;
    }
  }
  return [...itemsOf(text)].flatMap((item) => {
    const piece = known.get(item);
    const described = describe?.(item, piece);
    if (described) return described;
    if (item.deleted) return piece?.deletedBy ? piece : [];
    return { ...piece, id: item.id, text: charactersOf(item) };
  });
}

/** Inserts the pieces that are new and removes those that are gone. Returns the unsaved ones. */
export function writePieces(transaction: Y.Transaction, text: Y.Text, pieces: readonly Piece[]): Piece[] {
  const unsaved: Piece[] = [];
  let left: Y.Item | null = null;
  for (const piece of pieces) {
    let { id } = piece;
    if (id) {
      const items = itemsIn(transaction, piece);
      if (piece.gone) for (const item of items) item.delete(transaction);
      left = items.at(-1) ?? left;
    } else {
      left = insertAfter(transaction, text, left, piece.text);
      id = left.id;
    }
    if (!piece.gone && (piece.insertedBy || piece.deletedBy)) addTo(unsaved, { ...piece, id });
  }
  return unsaved;
}

function insertAfter(transaction: Y.Transaction, text: Y.Text, left: Y.Item | null, characters: string): Y.Item {
  const { clientID, store } = transaction.doc;
  const right = left ? left.right : text._start;
  const id = Y.createID(clientID, Y.getState(store, clientID));
  const content = new Y.ContentString(characters);
  const item = new Y.Item(id, left, left?.lastId ?? null, right, right?.id ?? null, text, null, content);
  item.integrate(transaction, 0);
  return item;
}

/** Keys that were typed one after the other make one piece. */
function addTo(pieces: Piece[], piece: Piece): void {
  const last = pieces.at(-1);
  const continues =
    last?.id &&
    last.id.client === piece.id?.client &&
    last.id.clock + last.text.length === piece.id.clock &&
    last.insertedBy === piece.insertedBy &&
    last.deletedBy === piece.deletedBy;
  if (continues) pieces[pieces.length - 1] = { ...last, text: last.text + piece.text };
  else pieces.push(piece);
}

/** Splits items at both ends of the piece. */
function itemsIn(transaction: Y.Transaction, { id, text }: Piece): Y.Item[] {
  if (!id) return [];
  const end = id.clock + text.length;
  Y.getItemCleanEnd(transaction, transaction.doc.store, Y.createID(id.client, end - 1));
  const items: Y.Item[] = [];
  for (let { clock } = id; clock < end; clock += items[items.length - 1].length) {
    items.push(Y.getItemCleanStart(transaction, Y.createID(id.client, clock)));
  }
  return items;
}
