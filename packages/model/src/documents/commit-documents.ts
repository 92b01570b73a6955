import diff from "fast-diff";
import { fromBase64, toBase64 } from "lib0/buffer";
import * as Y from "yjs";
import { refsIn } from "#formats";
import { say } from "#messages/edits";
import {
  ATTRIBUTES,
  type DocumentUpdate,
  MEMBERS,
  type MergeOp,
  memberKey,
  PROPERTY_MAP,
  problemError,
  textRoot,
} from "#protocol";
import type { Touch } from "../graph.ts";
import { isEntity, isRekeyed, resolveKey } from "../graphs/keyed-graph.ts";
import { Multimap } from "../graphs/multimap.ts";
import { memberDelta } from "../graphs/writes.ts";
import type { LayeredMap } from "../layered-map.ts";
import { changeMembers, setAttribute } from "../ops/attributes.ts";
import type { Draft } from "../ops/draft.ts";
import { expand } from "../ops/expand.ts";
import { checkText, checkTextsOf } from "../ops/text-limit.ts";
import { toJson } from "../reading/json.ts";
import { type DocumentCache, type StoredDocument, UNEDITED } from "./document-cache.ts";
import { admit } from "./guard.ts";
import { type ClassLayout, genesis, IDLE_CLIENT, layoutOf, SERVER_CLIENT, spell } from "./layout.ts";
import { propertyOp } from "./properties.ts";
import { propertyBase, spellProperties } from "./property-base.ts";

/** A document grows with every overwrite, so after this many updates, or members in one, it starts afresh. */
const EPOCH_UPDATES = 200;
const EPOCH_MEMBERS = 200;
/** Past this length a text is replaced whole, since a character diff takes quadratic time at worst. */
const DIFFED_LENGTH = 4000;

interface Open {
  readonly doc: Y.Doc;
  readonly layout: ClassLayout;
  readonly stored: StoredDocument;
  readonly updates: Uint8Array[];
  readonly record: (update: Uint8Array) => void;
  /** Keys of `members` that a client set. */
  readonly flagged: { attribute: string; ref: string }[];
  holdsProperties: boolean;
  /** Its properties were written, or may read differently in the graph. */
  propertiesInDoubt: boolean;
}

/** The documents of one commit. The graph is the truth, and at the end each document is made to agree with it. */
export class CommitDocuments {
  /** Attributes that were typed in, by entity. They merge, and never conflict. */
  readonly typed = new Multimap<number, string>();
  /** All the attributes that updates wrote, by entity. */
  readonly merged = new Map<number, Set<string>>();
  private readonly open = new Map<number, Open>();

  constructor(
    private readonly draft: Draft,
    private readonly stored: LayeredMap<StoredDocument>,
    private readonly documentCache: DocumentCache,
  ) {}

  merge(op: MergeOp, clientId: number): void {
    const { draft } = this;
    const id = draft.find(op.id);
    draft.require(id, "IfcRoot", say("resourceDocument"));
    const open = this.openDocument(id);
    if (!open || open.stored.epoch !== op.epoch || draft.graph.classOf(id) !== draft.before.classOf(id)) {
      throw problemError("stale-document", say("oldEpoch", { entity: draft.label(id), epoch: op.epoch }));
    }
    const { values, texts, members, properties } = admit(open.doc, open.layout, fromBase64(op.update), clientId, () => {
      draft.require(id, "IfcObjectDefinition", say("noDocumentProperties"));
      if (!open.holdsProperties) Y.applyUpdate(open.doc, propertyBase(draft.before, id));
      open.holdsProperties = true;
    });
    draft.named.add(id);
    const written = [...values.keys(), ...texts.keys(), ...members.map(({ attribute }) => attribute)];
    this.merged.set(id, new Set([...(this.merged.get(id) ?? []), ...written]));
    for (const [attribute, value] of [...values, ...texts]) {
      checkText(draft, id, attribute, value);
      setAttribute(draft, id, { attribute }, value);
    }
    for (const attribute of texts.keys()) this.typed.add(id, attribute);
    for (const { attribute, ref, present } of members) {
      changeMembers(draft, id, { attribute }, present ? "add" : "remove", [{ ref }]);
      open.flagged.push({ attribute, ref });
    }
    for (const [key, value] of properties) {
      const write = propertyOp(draft.graph, id, key, value);
      checkTextsOf(draft, write, "");
      expand(draft, write);
      open.propertiesInDoubt = true;
    }
  }

  /** `refreshed` has the keys of the entities that may read differently, though they were not touched. */
  finish(touched: ReadonlyMap<number, Touch>, refreshed: readonly string[], revision: number): DocumentUpdate[] {
    const { before } = this.draft;
    for (const key of refreshed) {
      const id = this.stored.get(key)?.properties ? resolveKey(before, key) : undefined;
      const open = id === undefined ? undefined : this.openDocument(id);
      if (open) open.propertiesInDoubt = true;
    }
    const updates: DocumentUpdate[] = [];
    const entities = new Set(this.open.keys());
    for (const id of touched.keys()) if (isEntity(before, id)) entities.add(id);
    const renewed = this.namingFormerKeys(entities);
    const keys = [...renewed].flatMap((id) =>
      [before, this.draft.graph].flatMap((graph) => (graph.has(id) ? graph.keyOf(id) : [])),
    );
    for (const key of new Set(keys)) updates.push({ key, epoch: revision });
    for (const id of entities) {
      if (renewed.has(id)) continue;
      const touch = touched.get(id);
      const onlyStamped =
        touch?.kind === "edited" && touch.members.size === 0 && [...touch.attributes].every((index) => index === 1);
      if (onlyStamped && !this.open.has(id)) continue;
      const key = before.keyOf(id);
      const members = touch?.kind === "edited" ? this.memberChanges(id, touch) : [];
      const worn = (this.stored.get(key) ?? UNEDITED).updates.length >= EPOCH_UPDATES || members.length > EPOCH_MEMBERS;
      const open = worn || (touch && touch.kind !== "edited") ? undefined : this.openDocument(id);
      if (!open) {
        updates.push({ key, epoch: revision });
        continue;
      }
      this.reconcile(id, open, members);
      open.doc.off("update", open.record);
      if (open.updates.length === 0) continue;
      const bytes = open.stored.updates.length === 0 ? Y.encodeStateAsUpdate(open.doc) : Y.mergeUpdates(open.updates);
      const update = toBase64(bytes);
      this.documentCache.put(key, [...open.stored.updates, update], open.doc);
      updates.push({ key, epoch: open.stored.epoch, update, ...(open.holdsProperties && { properties: true }) });
    }
    return updates;
  }

  /** A document names entities by key. So those that took another start afresh, with all that refer to them. */
  private namingFormerKeys(touched: Iterable<number>): Set<number> {
    const { before, graph } = this.draft;
    const ids = new Set<number>();
    for (const id of touched) {
      if (!isRekeyed(before, graph, id)) continue;
      ids.add(id);
      for (const { source } of before.referrers(id)) if (isEntity(before, source)) ids.add(source);
    }
    return ids;
  }

  /** Undefined for an entity that this commit creates. */
  private openDocument(id: number): Open | undefined {
    const { before } = this.draft;
    const ifcClass = before.classOf(id);
    if (!ifcClass || this.open.has(id)) return this.open.get(id);
    const key = before.keyOf(id);
    const layout = layoutOf(ifcClass);
    const stored = this.stored.get(key) ?? UNEDITED;
    const doc =
      stored.updates.length === 0 ? genesis(before, id, layout) : this.documentCache.take(key, stored.updates, layout);
    const updates: Uint8Array[] = [];
    const open: Open = {
      doc,
      layout,
      stored,
      updates,
      record: (update) => updates.push(update),
      flagged: [],
      holdsProperties: stored.properties === true,
      propertiesInDoubt: false,
    };
    doc.on("update", open.record);
    this.open.set(id, open);
    return open;
  }

  private memberChanges(id: number, touch: Touch): [key: string, present: boolean][] {
    const { before, graph } = this.draft;
    const ifcClass = graph.classOf(id);
    return (ifcClass ? layoutOf(ifcClass).sets : []).flatMap((name) => {
      const { index } = this.draft.attributeOf(id, name);
      const delta = touch.attributes.has(index)
        ? memberDelta(refsIn(before.attribute(id, index)), refsIn(graph.attribute(id, index)))
        : touch.members.get(index);
      return [
        ...[...(delta?.removed ?? [])].map((member): [string, boolean] => [
          memberKey(name, before.keyOf(member)),
          false,
        ]),
        ...[...(delta?.added ?? [])].map((member): [string, boolean] => [memberKey(name, graph.keyOf(member)), true]),
      ];
    });
  }

  private reconcile(id: number, open: Open, members: [string, boolean][]): void {
    const { doc, layout, flagged } = open;
    const { graph } = this.draft;
    const attributes = doc.getMap(ATTRIBUTES);
    const flags = doc.getMap(MEMBERS);
    const corrections: (() => unknown)[] = [];
    for (const { name, index } of layout.values) {
      const { json, text } = spell(layout, name, toJson(graph, graph.attribute(id, index)));
      if (attributes.get(name) !== json) corrections.push(() => attributes.set(name, json));
      const shown = layout.texts.includes(name) ? doc.getText(textRoot(name)) : undefined;
      if (shown && shown.toString() !== text) corrections.push(() => rewrite(shown, text));
    }
    if (open.holdsProperties && open.propertiesInDoubt) {
      const held = doc.getMap(PROPERTY_MAP);
      const wanted = spellProperties(graph, id);
      for (const key of held.keys()) if (!wanted.has(key)) corrections.push(() => held.delete(key));
      for (const [key, json] of wanted) if (held.get(key) !== json) corrections.push(() => held.set(key, json));
    }
    // A client's update mostly stands as it is, and even an empty transaction is slow.
    if (corrections.length + flagged.length + members.length === 0) return;
    doc.clientID = SERVER_CLIENT;
    doc.transact(() => {
      for (const correct of corrections) correct();
      for (const { attribute, ref } of flagged) {
        const member = resolveKey(graph, ref);
        const key = memberKey(attribute, ref);
        // A member named otherwise than by its key would show twice.
        const present =
          member !== undefined &&
          graph.keyOf(member) === ref &&
          this.draft.holds(id, this.draft.attributeOf(id, attribute).index, member);
        if (flags.get(key) !== present) flags.set(key, present);
      }
      for (const [key, present] of members) if (flags.get(key) !== present) flags.set(key, present);
    });
    doc.clientID = IDLE_CLIENT;
  }
}

/** Changes only the characters that differ, so that what others type meanwhile keeps its place. */
function rewrite(text: Y.Text, wanted: string): void {
  const current = text.toString();
  const whole: diff.Diff[] = [
    [diff.DELETE, current],
    [diff.INSERT, wanted],
  ];
  let at = 0;
  for (const [action, part] of current.length + wanted.length > DIFFED_LENGTH
    ? whole
    : diff(current, wanted, undefined, true)) {
    if (action === diff.DELETE) text.delete(at, part.length);
    else {
      if (action === diff.INSERT) text.insert(at, part);
      at += part.length;
    }
  }
}
