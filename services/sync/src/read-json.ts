import { ProblemError, problemError } from "#protocol";
import { refuseRepeatedKeys } from "./repeated-keys.ts";

const utf8 = new TextDecoder("utf-8", { fatal: true });

/** Parses JSON, with or without a byte-order mark. Depth is checked first, since the schemas recurse. */
export function readJson(bytes: Uint8Array, maxNesting: number): unknown {
  return parse(decode(bytes), maxNesting);
}

/** The same for a request's body, which people also write by hand. */
export function readJsonBody(bytes: Uint8Array, maxNesting: number): unknown {
  const text = decode(bytes);
  const value = parse(text, maxNesting);
  refuseRepeatedKeys(text);
  return value;
}

function parse(text: string, maxNesting: number): unknown {
  if (text === "") throw problemError("bad-request", "There is no JSON: the body is empty.");
  checkNesting(text, maxNesting);
  try {
    return JSON.parse(text, /__proto__|\\u00[5-7]/.test(text) ? refuseProtoKey : undefined);
  } catch (error) {
    if (error instanceof ProblemError) throw error;
    throw problemError("bad-request", `This is not JSON: ${error instanceof Error ? error.message : error}.`);
  }
}

/** No field or attribute has this name, and zod would drop it from a record without a word. */
function refuseProtoKey(key: string, value: unknown): unknown {
  if (key === "__proto__") throw problemError("bad-request", 'There is no field or attribute named "__proto__".');
  return value;
}

function decode(bytes: Uint8Array): string {
  // Windows PowerShell saves UTF-16 with a byte-order mark unless told otherwise.
  const decoder = bytes[0] === 0xff && bytes[1] === 0xfe ? new TextDecoder("utf-16le", { fatal: true }) : utf8;
  try {
    return decoder.decode(bytes);
  } catch {
    throw problemError("bad-request", "The JSON is not in UTF-8. Save or send it in that encoding.");
  }
}

function checkNesting(text: string, limit: number): void {
  let depth = 0;
  let inString = false;
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (inString) {
      if (character === "\\") at++;
      else if (character === '"') inString = false;
    } else if (character === '"') inString = true;
    else if (character === "]" || character === "}") depth--;
    else if ((character === "[" || character === "{") && ++depth > limit) {
      throw problemError("too-large", `The JSON is nested more than ${limit} deep, at position ${at}.`);
    }
  }
}
