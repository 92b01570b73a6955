import * as Y from "yjs";
import {
  ATTRIBUTES,
  type DocumentState,
  type Entity,
  type JsonValue,
  jsonValue,
  MEMBERS,
  type MergeOp,
  memberKey,
  PROPERTY_MAP,
  readAttribute,
  splitMemberKey,
  textRoot,
} from "#protocol";
import type { Intent } from "./edit.ts";
import { type PropertyOp, withMembers } from "./preview.ts";
import { TextMapping } from "./typing.ts";

const EMPTY_UPDATE = Uint8Array.of(0, 0);
const MAX_NAME_LENGTH = 255;

const fromBase64 = (text: string): Uint8Array => Uint8Array.from(atob(text), (char) => char.charCodeAt(0));
const toBase64 = (bytes: Uint8Array): string => btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));

const refOf = (value: JsonValue): string | undefined =>
  typeof value === "object" && value !== null && "ref" in value ? value.ref : undefined;

const flatKey = ({ pset, name }: PropertyOp): string => `${pset}.${name}`;

/**
 * One epoch of an entity's Yjs document. Yjs cannot take an update back, so edits are made on a draft,
 * which is thrown away when one of them does not land.
 */
export class EntityDocument {
  private readonly confirmed: Y.Doc;
  private readonly layout: Omit<DocumentState, "updates">;
  private readonly drafted = new Set<Intent>();
  private readonly mapping = new TextMapping();
  /** Edits whose document was replaced while they were under way. */
  private readonly overtaken: WeakSet<Intent>;
  private draft?: Y.Doc;

  constructor(
    private readonly key: string,
    { updates, ...layout }: DocumentState,
    private readonly entity: () => Entity | undefined,
    earlier?: EntityDocument,
  ) {
    this.overtaken = earlier?.overtaken ?? new WeakSet();
    for (const edit of earlier?.drafted ?? []) this.overtaken.add(edit);
    this.layout = layout;
    this.confirmed = new Y.Doc({ guid: key });
    for (const update of updates) this.apply(update);
  }

  apply(update: string): void {
    const bytes = fromBase64(update);
    Y.applyUpdate(this.confirmed, bytes);
    if (this.draft) Y.applyUpdate(this.draft, bytes);
  }

  /** The confirmed attributes, given those from before the latest updates. */
  attributes(earlier: Entity["attributes"]): Entity["attributes"] {
    const attributes = { ...earlier };
    for (const name of [...this.confirmed.getMap(ATTRIBUTES).keys(), ...this.layout.texts]) {
      attributes[name] = readAttribute(this.confirmed, this.layout, name);
    }
    for (const name of this.layout.sets) {
      const added: JsonValue[] = [];
      const removed: JsonValue[] = [];
      for (const [member, present] of this.confirmed.getMap<boolean>(MEMBERS)) {
        const [attribute, ref] = splitMemberKey(member);
        if (attribute === name) (present ? added : removed).push({ ref });
      }
      if (added.length + removed.length > 0) attributes[name] = withMembers(earlier[name] ?? null, added, removed);
    }
    return attributes;
  }

  /** The texts with the typing that is under way. No other value is read from the draft: a tie-break may have set it. */
  draftTexts(): Entity["attributes"] {
    const { draft, layout } = this;
    return draft ? Object.fromEntries(layout.texts.map((name) => [name, readAttribute(draft, layout, name)])) : {};
  }

  /** Whether the edit can travel as a Yjs update. */
  takes(edit: Intent): boolean {
    const { ops, typing } = edit;
    const [op] = ops;
    const { texts, sets } = this.layout;
    if (typing) return texts.includes(typing.attribute);
    // Properties that others keep changing could leave an update stale each time, while an op needs no document.
    if (ops.length === 1 && "pset" in op) return !this.overtaken.has(edit) && this.isFlat(op);
    if (ops.length > 1 || !("attribute" in op) || op.shared || typeof op.attribute !== "string") return false;
    if (op.op !== "set") return sets.includes(op.attribute) && op.values.every((value) => refOf(value) !== undefined);
    return !texts.includes(op.attribute) && this.confirmed.getMap(ATTRIBUTES).has(op.attribute);
  }

  /** Makes an edit that it `takes` on the draft. */
  write(edit: Intent, clientId: number): MergeOp {
    const draft = this.draft ?? this.startDraft();
    let update: Uint8Array = EMPTY_UPDATE;
    const keep = (bytes: Uint8Array): void => {
      update = bytes;
    };
    // Yjs drops a client id that it meets in a remote update, so the draft has ours only while it is written.
    const idle = draft.clientID;
    draft.clientID = clientId;
    draft.on("update", keep);
    draft.transact(() => this.change(draft, edit));
    draft.off("update", keep);
    draft.clientID = idle;
    this.drafted.add(edit);
    return { op: "merge", id: this.key, epoch: this.layout.epoch, update: toBase64(update) };
  }

  has(edit: Intent): boolean {
    return this.drafted.has(edit);
  }

  forget(edit: Intent): void {
    if (this.drafted.delete(edit) && this.drafted.size === 0) this.discardDraft();
  }

  discardDraft(): void {
    this.draft = undefined;
    this.drafted.clear();
  }

  /** Whether the server would make this very op of a write to its flat key. It explains a malformed one only as an op. */
  private isFlat(op: PropertyOp): boolean {
    const { pset, name } = op;
    const held = this.confirmed.getMap(PROPERTY_MAP);
    // The map is empty on a server from before documents had properties.
    if (op.shared || held.size === 0 || typeof name !== "string") return false;
    if (op.op === "setProperty" && !jsonValue.safeParse(op.value).success) return false;
    const sets = this.entity()?.propertySets.filter((set) => flatKey(op).startsWith(`${set.name}.`)) ?? [];
    return (
      sets.length > 0 &&
      sets.every((set) => set.name === pset) &&
      sets.filter(({ origin }) => origin === "occurrence").length < 2 &&
      [pset, name].every(({ length }) => length > 0 && length <= MAX_NAME_LENGTH) &&
      !pset.includes(".") &&
      (!name.includes(".") || held.has(flatKey(op)))
    );
  }

  private startDraft(): Y.Doc {
    this.draft = new Y.Doc({ guid: this.key });
    Y.applyUpdate(this.draft, Y.encodeStateAsUpdate(this.confirmed));
    return this.draft;
  }

  private change(draft: Y.Doc, { ops: [op], typing }: Intent): void {
    if (typing) {
      const text = draft.getText(textRoot(typing.attribute));
      for (const splice of this.mapping.map(typing, text.toString())) {
        text.delete(splice.index, splice.delete);
        text.insert(splice.index, splice.insert);
      }
    } else if (op.op === "set") {
      draft.getMap(ATTRIBUTES).set(String(op.attribute), JSON.stringify(op.value));
    } else if ("pset" in op) {
      draft.getMap(PROPERTY_MAP).set(flatKey(op), op.op === "setProperty" ? JSON.stringify(op.value) : null);
    } else if (op.op === "add" || op.op === "remove") {
      for (const ref of new Set(op.values.flatMap((value) => refOf(value) ?? []))) {
        draft.getMap(MEMBERS).set(memberKey(String(op.attribute), ref), op.op === "add");
      }
    }
  }
}
