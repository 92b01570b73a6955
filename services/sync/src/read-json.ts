import { say } from "#messages/requests";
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
  if (text === "") throw problemError("bad-request", say("emptyBody"));
  checkNesting(text, maxNesting);
  try {
    return JSON.parse(text, /__proto__|\\u00[5-7]/.test(text) ? refuseProtoKey : undefined);
  } catch (error) {
    if (error instanceof ProblemError) throw error;
    throw problemError(
      "bad-request",
      say("notJson", { reason: error instanceof Error ? error.message : String(error) }),
    );
  }
}

/** No field or attribute has this name, and zod would drop it from a record without a word. */
function refuseProtoKey(key: string, value: unknown): unknown {
  if (key === "__proto__") throw problemError("bad-request", say("proto"));
  return value;
}

function decode(bytes: Uint8Array): string {
  // Windows PowerShell saves UTF-16 with a byte-order mark unless told otherwise.
  const decoder = bytes[0] === 0xff && bytes[1] === 0xfe ? new TextDecoder("utf-16le", { fatal: true }) : utf8;
  try {
    return decoder.decode(bytes);
  } catch {
    throw problemError("bad-request", say("notUtf8"));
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
      throw problemError("too-large", say("tooDeep", { limit, at }));
    }
  }
}
