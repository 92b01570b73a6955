import * as Y from "yjs";
import { say } from "#messages/edits";
import { type JsonValue, jsonValue } from "#protocol";

const MAX_NESTING = 32;

/** The value of a map's item, or why it is none that an op could take. */
export function plainValueOf(item: Y.Item): { value: JsonValue } | { fault: string } {
  if (!(item.content instanceof Y.ContentAny || item.content instanceof Y.ContentJSON)) {
    return { fault: say("plainJson") };
  }
  const parsed = jsonValue.safeParse(withNumbers(item.content.getContent().at(-1), MAX_NESTING));
  if (parsed.success) return { value: parsed.data };
  return {
    fault: say("valueForms", { max: MAX_NESTING }),
  };
}

/** Some implementations send integers as BigInt. What lies too deep becomes undefined, which is no value. */
function withNumbers(value: unknown, depth: number): unknown {
  if (typeof value === "bigint") return Number.isSafeInteger(Number(value)) ? Number(value) : undefined;
  if (typeof value !== "object" || value === null) return value;
  if (depth === 0 || value instanceof Uint8Array) return undefined;
  if (Array.isArray(value)) return value.map((each) => withNumbers(each, depth - 1));
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, withNumbers(each, depth - 1)]));
}
