import { say } from "#messages/requests";
import { problemError, shorten } from "#protocol";

interface OpenObject {
  /** The text of each value so far, by its key. */
  readonly values: Map<string, string>;
  key?: string;
  valueStart: number;
}

/** For text that is valid JSON. Of two values under one key, `JSON.parse` would keep the last without a word. */
export function refuseRepeatedKeys(text: string): void {
  const open: (OpenObject | undefined)[] = [];
  let [stringStart, stringEnd] = [0, 0];
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    const object = open.at(-1);
    if (character === '"') {
      for (stringStart = at++; text[at] !== '"'; at++) if (text[at] === "\\") at++;
      stringEnd = at + 1;
    } else if (character === "{") open.push({ values: new Map(), valueStart: at });
    else if (character === "[") open.push(undefined);
    else if (character === ":" && object) {
      object.key = JSON.parse(text.slice(stringStart, stringEnd));
      object.valueStart = at + 1;
    } else if (character === "," || character === "}" || character === "]") {
      if (object) endValue(object, text.slice(object.valueStart, at).trim());
      if (character !== ",") open.pop();
    }
  }
}

function endValue({ values, key, valueStart }: OpenObject, value: string): void {
  if (key === undefined) return;
  if ((values.get(key) ?? value) !== value) {
    const field = JSON.stringify(shorten(key, 100));
    throw problemError("bad-request", say("fieldTwice", { field, at: valueStart }));
  }
  values.set(key, value);
}
