import type { Entity, EntityState, Op, OwnerHistory } from "#protocol";
import { type Intent, isRevert, keyOf } from "./edit.ts";
import { EntityDocument } from "./entity-document.ts";
import { preview } from "./preview.ts";
import { spliced, TextMapping } from "./typing.ts";

/** Ops that the server turns into updates of the named entity's document. */
const WRITES_DOCUMENT: ReadonlySet<Op["op"]> = new Set([
  "set",
  "add",
  "remove",
  "setProperty",
  "removeProperty",
  "reclassify",
  "create",
  "delete",
]);

/** An edit whose revert is pending too does not show, since no op could show a delete as taken back. */
function withoutReverted(pending: readonly Intent[]): Intent[] {
  const shown = new Set(pending.map(({ id }) => id));
  for (const edit of pending.toReversed()) {
    const target = isRevert(edit) && shown.has(edit.id) ? edit.takesBack?.ids.at(0) : undefined;
    if (target !== undefined) shown.delete(target);
  }
  return pending.filter(({ id }) => shown.has(id));
}

/** One loaded entity: what the server confirmed, and what is shown, which has the pending edits on top. */
export class Replica {
  /** Its key, and other names under which it was loaded, such as its `#n`. */
  readonly names: Set<string>;
  document?: EntityDocument;
  /** Set while it may be missing commits: the last revision that it is known to have. */
  staleSince?: number;
  /** The application let go of it, but pending edits still need it. */
  released = false;
  private confirmed?: Entity;
  private cache?: { readonly entity: Entity | undefined };

  constructor(
    readonly key: string,
    private readonly pending: () => Iterable<Intent>,
  ) {
    this.names = new Set([key]);
  }

  get shown(): Entity | undefined {
    if (!this.cache) {
      const { confirmed, document } = this;
      const mapping = new TextMapping();
      let entity = confirmed && { ...confirmed, attributes: { ...confirmed.attributes, ...document?.draftTexts() } };
      for (const edit of withoutReverted([...this.pending()])) {
        if (!(edit.typing && document?.has(edit))) entity = this.withEdit(entity, edit, mapping);
      }
      this.cache = { entity };
    }
    return this.cache.entity;
  }

  /** Whether this undo leaves its text as empty as it found it, so that the attribute loses its value again. */
  unsets({ ops: [op], typing }: Intent): boolean {
    return (
      op.op === "set" && op.value === null && this.confirmed?.attributes[typing?.attribute ?? ""] === typing?.before
    );
  }

  replace({ entity, document }: EntityState): void {
    this.confirmed = entity ?? undefined;
    if (document) this.document = new EntityDocument(this.key, document, () => this.confirmed, this.document);
    if (!entity) this.document = undefined;
    this.cache = undefined;
  }

  applyUpdate(update: string): void {
    if (!this.document || !this.confirmed) return;
    this.document.apply(update);
    this.confirmed = { ...this.confirmed, attributes: this.document.attributes(this.confirmed.attributes) };
    this.cache = undefined;
  }

  stamp(ownerHistory: OwnerHistory): void {
    if (this.confirmed?.globalId != null) this.confirmed = { ...this.confirmed, ownerHistory };
    this.cache = undefined;
  }

  editMade(edit: Intent): void {
    if (isRevert(edit)) this.cache = undefined;
    this.cache &&= { entity: this.withEdit(this.cache.entity, edit, new TextMapping()) };
  }

  editEnded(edit: Intent, landed: boolean): void {
    // A commit met in the catch-up comes without its updates: the edit stays in sight until the entity is read again.
    if (landed && this.staleSince !== undefined)
      this.confirmed = this.withEdit(this.confirmed, edit, new TextMapping());
    this.document?.forget(edit);
    this.cache = undefined;
  }

  discardDraft(): void {
    this.document?.discardDraft();
    this.cache = undefined;
  }

  /** Whether the draft holds all that will be in the server's document by the time this edit is decided. */
  readyFor(edit: Intent): boolean {
    if (this.staleSince !== undefined) return false;
    for (const earlier of this.pending()) {
      if (earlier === edit) break;
      if (this.document?.has(earlier)) continue;
      if (earlier.ops.some((op) => keyOf(op) === this.key && WRITES_DOCUMENT.has(op.op))) return false;
    }
    return true;
  }

  private withEdit(entity: Entity | undefined, edit: Intent, mapping: TextMapping): Entity | undefined {
    const { ops, typing } = edit;
    if (entity && typing && this.document?.takes(edit)) {
      const current = String(entity.attributes[typing.attribute] ?? "");
      const text = mapping.map(typing, current).reduce(spliced, current);
      const value = text === "" && "value" in ops[0] && ops[0].value === null ? null : text;
      return preview(entity, { op: "set", id: this.key, attribute: typing.attribute, value });
    }
    return ops.reduce((shown, op) => (shown && keyOf(op) === this.key ? preview(shown, op) : shown), entity);
  }
}
