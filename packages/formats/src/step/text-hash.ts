import * as lexical from "./lexical.ts";

const { CLOSE, COMMA, PLAIN_TEXT, QUOTE } = lexical;
/** It differs between processes, so that no file can be made to collide. No result may depend on a hash. */
const SEED = (Math.random() * 2 ** 30) | 0;

function mix(hash: number, code: number): number {
  const product = Math.imul(hash ^ code, 0x2c1b3c6d);
  return product ^ (product >>> 15);
}

/** 30 bits. */
export function textHash(text: string): number {
  let hash = SEED;
  for (let at = 0; at < text.length; at++) hash = mix(hash, text.charCodeAt(at));
  return hash >>> 2;
}

/** The same for the string that opens at `start`, without making it, if it means exactly its bytes. */
export function plainTextHash(bytes: Uint8Array, start: number): number | undefined {
  if (bytes[start] !== QUOTE) return undefined;
  let hash = SEED;
  let at = start + 1;
  while (PLAIN_TEXT[bytes[at]] === 1) hash = mix(hash, bytes[at++]);
  return bytes[at] === QUOTE && (bytes[at + 1] === COMMA || bytes[at + 1] === CLOSE) ? hash >>> 2 : undefined;
}
