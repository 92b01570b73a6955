import type { IdentityMatch } from "#protocol";
import type { Draft } from "../ops/draft.ts";
import type { Sides } from "../push/side.ts";

/**
 * Gives an entity another key, and with it that GlobalId. Its old key still finds it, and so do `formerKeys`.
 * False, with nothing changed, if another entity has that GlobalId. A key such as `~12` leaves the GlobalId alone.
 */
export function rekey({ graph }: Draft, id: number, key: string, formerKeys: readonly string[] = []): boolean {
  const current = graph.keyOf(id);
  if (current === key) return true;
  const [globalId, ...rest] = graph.args(id);
  if (graph.withGlobalId(key).some((holder) => holder !== id)) return false;
  const former = new Set([...graph.formerKeys(id), current, ...formerKeys]);
  former.delete(key);
  graph.put(id, graph.keywordOf(id) ?? "", [key[0] === "~" ? globalId : key, ...rest], key, undefined, [...former]);
  return true;
}

/** Gives the model's version of each recognised object the file's GlobalId. Returns those for which it is taken. */
export function takeGlobalIds(draft: Draft, { file, head }: Sides, matches: readonly IdentityMatch[]): IdentityMatch[] {
  const refused: IdentityMatch[] = [];
  for (const match of matches) {
    const id = head.twin(file, file.graph.withGlobalId(match.to)[0]);
    if (match.doubt !== undefined || !draft.graph.has(id)) continue;
    if (!rekey(draft, id, match.to)) refused.push(match);
  }
  return refused;
}
