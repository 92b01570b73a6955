import { CR, LF, SPACE, TAB } from "./lexical.ts";
import type { Rows } from "./rows.ts";

export interface Layout {
  readonly bytes: Buffer;
  readonly rows: Rows;
  readonly dataEnd: number;
  readonly lineEnd: Buffer;
}

interface Patch {
  start: number;
  end: number;
  readonly text: Uint8Array | null;
}

/** The file with its edits in place. Whatever lies between them is a view of the original bytes. */
export function rewrite(layout: Layout, edits: ReadonlyMap<number, Uint8Array | null>): Uint8Array[] {
  const { bytes, rows, dataEnd, lineEnd } = layout;
  const patches: Patch[] = [];
  const added: [number, Uint8Array][] = [];
  for (const [id, text] of edits) {
    const row = rows.rowOf(id);
    if (row >= 0) patches.push({ start: rows.starts[row], end: rows.ends[row], text });
    else if (text !== null) added.push([id, text]);
    for (const span of rows.shadowed.get(id) ?? []) patches.push({ ...span, text: null });
  }
  patches.sort((a, b) => a.start - b.start);

  const pieces: Uint8Array[] = [];
  let copied = 0;
  const replace = (start: number, end: number, text: Uint8Array | null): void => {
    if (start > copied) pieces.push(bytes.subarray(copied, start));
    if (text !== null) pieces.push(text);
    copied = end;
  };
  for (const patch of joinRemovals(bytes, patches)) {
    if (patch.text === null) takeWholeLine(bytes, patch);
    replace(patch.start, patch.end, patch.text);
  }
  if (added.length > 0) {
    const lines = added.sort(([a], [b]) => a - b).flatMap(([, text]) => [text, lineEnd]);
    const at = indentStart(bytes, dataEnd);
    replace(at, at, Buffer.concat(isLineBreak(bytes[at - 1]) ? lines : [lineEnd, ...lines]));
  }
  pieces.push(bytes.subarray(copied));
  return pieces;
}

/** Neighbours on one line go together, so that their line can go too. */
function joinRemovals(bytes: Buffer, patches: Patch[]): Patch[] {
  const joined: Patch[] = [];
  for (const patch of patches) {
    const last = joined.at(-1);
    if (patch.text === null && last?.text === null && indentStart(bytes, patch.start) === last.end)
      last.end = patch.end;
    else joined.push(patch);
  }
  return joined;
}

function takeWholeLine(bytes: Buffer, patch: Patch): void {
  const start = indentStart(bytes, patch.start);
  let end = patch.end;
  while (bytes[end] === SPACE || bytes[end] === TAB) end++;
  if (!isLineBreak(bytes[start - 1]) || !isLineBreak(bytes[end])) return;
  patch.start = start;
  patch.end = end + (bytes[end] === CR && bytes[end + 1] === LF ? 2 : 1);
}

function indentStart(bytes: Buffer, offset: number): number {
  let at = offset;
  while (bytes[at - 1] === SPACE || bytes[at - 1] === TAB) at--;
  return at;
}

function isLineBreak(byte: number): boolean {
  return byte === CR || byte === LF;
}
