import { say } from "#messages/edits";
import { MAX_ATTACHMENTS, problemError } from "#protocol";
import { type Context, conclude, type Decision } from "../commit/conclude.ts";
import { isA } from "../graphs/keyed-graph.ts";
import { Locking } from "../locks/locking.ts";
import { erase } from "../ops/deletion.ts";
import { Draft } from "../ops/draft.ts";
import { attach, detach } from "../ops/relating.ts";
import { tiesOf } from "../reading/relations.ts";
import type { ModelState } from "../state.ts";
import { freeName } from "./free-name.ts";
import { ATTACHMENTS, requireAttachment, requireEntity, type StoredAttachment, storedAttachments } from "./listing.ts";
import { DOCUMENTS, locationOf, REFERENCE, referencesIn, tiedTo } from "./references.ts";

const LABELS_TOLD = 3;

export interface Addition {
  readonly name: string;
  readonly hash: string;
  readonly size: number;
  /** Keys of entities to tie it to, beside those that it has. */
  readonly entities?: readonly string[];
  /** Other content under this name gives way. */
  readonly replace?: boolean;
  /** If other content has this name, this file gets a numbered one. */
  readonly keepBoth?: boolean;
}

/** Undefined if the model has all of it already. */
export function decideAttach(state: ModelState, files: readonly Addition[], context: Context): Decision | undefined {
  const draft = new Draft(state.graph, context.random);
  const references = referencesIn(state.graph);
  const stored = new Map(storedAttachments(state));
  const spellings = new Map([...stored.keys()].map((name) => [name.toLowerCase(), name]));
  const origin = { revision: state.revision + 1, user: context.author.user, time: context.time.toISOString() };
  const written = new Map<string, StoredAttachment>();
  const holderOf = (name: string, isNumbered: boolean): { name: string; hash?: string } | undefined => {
    const spelling = spellings.get(name.toLowerCase());
    if (spelling !== undefined) return { name: spelling, hash: stored.get(spelling)?.hash };
    // The model may point to a file that it came without. A numbered name must not stand in for that one.
    return isNumbered && references.has(name) ? { name } : undefined;
  };
  for (const { hash, size, entities = [], replace, keepBoth, ...file } of files) {
    const asked = file.name.normalize();
    const name = keepBoth ? freeName(asked, hash, (each) => holderOf(each, each !== asked)) : asked;
    const spelling = spellings.get(name.toLowerCase()) ?? name;
    if (spelling !== name) {
      const detail = say("attachmentCase", { spelling: JSON.stringify(spelling) });
      throw problemError("exists", detail);
    }
    const old = stored.get(name);
    const tied = tiedTo(state.graph, references.get(name));
    if (old && old.hash !== hash && !replace) {
      const ways = say("attachmentWays", {
        Also: tied.length > 0 ? say("alsoFor", { Tied: labelsOf(draft, tied) }) : "",
      });
      throw problemError("exists", say("attachmentTaken", { user: old.user, name: JSON.stringify(name), Ways: ways }));
    }
    if (old?.hash !== hash) checkUnlocked(state, tied, context);
    const untied = entities.map((key) => requireEntity(state, key)).filter((id) => !tied.includes(id));
    if (old?.hash === hash && untied.length === 0) continue;
    if (untied.length > 0) tie(draft, untied, name, references.get(name)?.at(0));
    const value = old?.hash === hash ? old : { hash, size, ...origin };
    written.set(name, value);
    stored.set(name, value);
    spellings.set(name.toLowerCase(), name);
  }
  if (stored.size > MAX_ATTACHMENTS) {
    throw problemError("too-large", say("attachmentLimit", { max: MAX_ATTACHMENTS }));
  }
  return written.size > 0 ? conclude(state, draft, { settings: ATTACHMENTS.writeAll(written) }, context) : undefined;
}

/** Removes an attachment with all its ties or, given an entity, only that tie. */
export function decideDetach(state: ModelState, name: string, entity: string | undefined, context: Context): Decision {
  const stored = requireAttachment(state, name);
  const draft = new Draft(state.graph, context.random);
  const references = referencesIn(state.graph).get(name.normalize()) ?? [];
  if (entity === undefined) erase(draft, references);
  else {
    const id = requireEntity(state, entity);
    const ties = tiesOf(state.graph, id, DOCUMENTS).filter(({ target }) => references.includes(target));
    if (ties.length === 0)
      throw problemError("not-found", say("notTied", { name: JSON.stringify(name), entity: draft.label(id) }));
    for (const { via } of ties) detach(draft, DOCUMENTS, id, via);
  }
  const settings = ATTACHMENTS.write(name.normalize(), entity === undefined ? null : stored);
  return conclude(state, draft, { settings }, context);
}

/** New content alters no instance, and yet it alters what these entities say. */
export function checkUnlocked(state: ModelState, entities: readonly number[], context: Context): void {
  if (entities.length === 0) return;
  const { graph } = state;
  const merged = new Map(entities.map((id) => [id, new Set(["documents"])]));
  context.permit?.({ before: graph, after: graph, touched: new Map(), origins: new Map(), subjects: [], merged });
  const locks = new Locking(state, new Draft(state.graph, context.random), context.author.user, context.time);
  locks.enforce(entities.map((id) => ({ id, action: "MODIFIED", fields: [], echo: false })));
}

function labelsOf(draft: Draft, ids: readonly number[]): string {
  const labels = ids.slice(0, LABELS_TOLD).map((id) => draft.label(id));
  return labels.join(", ") + (ids.length > LABELS_TOLD ? say("andMore", { n: ids.length - LABELS_TOLD }) : "");
}

function tie(draft: Draft, entities: readonly number[], name: string, existing: number | undefined): void {
  const reference = existing ?? draft.create(REFERENCE, { Location: locationOf(name), Name: name });
  for (const id of entities) {
    if (!isA(draft.graph, id, "IfcObjectDefinition") && !isA(draft.graph, id, "IfcPropertyDefinition")) {
      const detail = say("takesNoDocument", { entity: draft.label(id) });
      throw problemError("bad-request", detail);
    }
    attach(draft, DOCUMENTS, id, reference);
  }
}
