import type { ModelState } from "#model";
import { changeAction } from "#protocol";
import type { LiveModel } from "../models/live-model.ts";
import { COMMITS_PER_READ } from "./commit-range.ts";
import { entityTerm } from "./terms.ts";

type Fields = ModelState["fields"];

/**
 * The newest state, which also knows who changed one entity's fields before the fork. A branch holds that only for its
 * own commits. Read it at once: the next commit spoils it.
 */
export async function withInheritedMarks(model: LiveModel, text: string): Promise<ModelState> {
  const key = model.branch && model.state.entity(text)?.key;
  if (!key) return model.state;
  const keys = model.state.fields.keysOf(key);
  const atFork = await fieldsAtFork(model, keys);
  const state = model.state.fork();
  const inherited = Object.assign({}, ...keys.map((each) => marksIn(atFork, each)));
  state.fields.set(key, { ...state.fields.get(key), fields: { ...inherited, ...marksIn(state.fields, key) } });
  return state;
}

function marksIn(fields: Fields, key: string) {
  const known = fields.get(key);
  return known && "fields" in known ? known.fields : {};
}

/** The model's own, unless it has changed the entity since. Then the entity's commits up to the fork are read. */
async function fieldsAtFork({ main, forkedAt }: LiveModel, keys: readonly string[]): Promise<Fields> {
  const { index, state } = main;
  const everKeys = new Set([...keys, ...keys.flatMap((key) => state.fields.keysOf(key))]);
  const terms = [...everKeys].flatMap((key) => changeAction.options.map((action) => entityTerm(action, key)));
  const revisions = [...new Set(terms.flatMap((term) => index.postings.of(term)))].sort((a, b) => a - b);
  const { fields } = state.sibling([]);
  const earlier = revisions.filter((revision) => revision <= forkedAt);
  if (earlier.length === revisions.length) {
    for (const key of keys) fields.set(key, { fields: marksIn(state.fields, key) });
    return fields;
  }
  for (let start = 0; start < earlier.length; start += COMMITS_PER_READ) {
    for (const { revision, user, changes } of await main.commitsAt(earlier.slice(start, start + COMMITS_PER_READ))) {
      for (const change of changes) if (everKeys.has(change.key)) fields.record(change, { revision, user });
    }
  }
  return fields;
}
