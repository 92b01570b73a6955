import { fromBase64, toBase64 } from "lib0/buffer";
import * as Y from "yjs";
import { atOnce, eachInSteps, type StepFile, type Steps } from "#formats";
import { say } from "#messages/edits";
import { type DocumentState, type Entity, problemError, type Setting } from "#protocol";
import { nearestSchema, type Schema } from "#schema";
import { DocumentCache, type StoredDocument, UNEDITED } from "./documents/document-cache.ts";
import { genesis, layoutOf } from "./documents/layout.ts";
import { propertyBase } from "./documents/property-base.ts";
import { FieldLog, type FieldMarks } from "./field-log.ts";
import type { Transition } from "./graph.ts";
import { FileGraph } from "./graphs/file-graph.ts";
import { type KeyedGraph, resolveKey } from "./graphs/keyed-graph.ts";
import { Overlay, withoutEmptyOverlays } from "./graphs/overlay.ts";
import { applyWrite, checkWrite, exportFile, touchesOf, writesOf } from "./graphs/writes.ts";
import { LayeredMap } from "./layered-map.ts";
import { type EntityPage, type EntityQuery, listEntities, readEntity } from "./reading/entity.ts";
import { type CommitResult, changesOf, type Write } from "./record.ts";
import { Settings } from "./settings.ts";

/** A stored format: see docs/internals/storage.md. */
export type SnapshotRow =
  | readonly ["head", revision: number, nextId: number]
  | readonly ["write", Write]
  | readonly ["document", key: string, StoredDocument]
  | readonly ["setting", key: string, Setting]
  | readonly ["fields", key: string, FieldMarks];

/** They save work, and never change a result. */
interface Caches {
  /** It gives a document only for the very same updates, so states of one model may share it. */
  documentCache: DocumentCache;
  readonly actors: Map<string, number>;
}

/** A model at one revision: the imported file, and what the commits since did to it. */
export class ModelState {
  readonly schema: Schema;
  readonly documents: LayeredMap<StoredDocument>;
  readonly fields: FieldLog;
  readonly settings: Settings;
  readonly caches: Caches;
  private readonly overlay: Overlay;
  private newest: number;
  /** Of a state that lies on another: that one, and every write since, in order. */
  private shared?: { readonly base: ModelState; readonly writes: Write[] };

  private constructor(
    readonly file: StepFile,
    beneath: KeyedGraph,
    private readonly parent?: ModelState,
  ) {
    this.schema = beneath.schema;
    this.overlay = new Overlay(beneath);
    this.documents = new LayeredMap(parent?.documents);
    this.fields = new FieldLog(parent?.fields);
    this.settings = new Settings(parent?.settings);
    this.caches = parent?.caches ?? { documentCache: new DocumentCache(), actors: new Map() };
    this.newest = parent?.revision ?? 1;
  }

  /** Revision 1. */
  static open(file: StepFile): ModelState {
    return atOnce(ModelState.openInSteps(file));
  }

  static *openInSteps(file: StepFile): Steps<ModelState> {
    const schema = nearestSchema(file.schemaName);
    if (schema) return new ModelState(file, yield* FileGraph.of(file, schema));
    const detail = say("unknownSchema", { line: file.schemaLine, schemaName: file.schemaName });
    throw problemError("unreadable-file", detail, { line: file.schemaLine });
  }

  static restore(file: StepFile, rows: Iterable<SnapshotRow>): ModelState {
    return atOnce(ModelState.fill(ModelState.open(file), rows));
  }

  /** Builds the index by class now. Otherwise its first use does, in one piece. */
  *indexClasses(): Steps {
    if (this.imported instanceof FileGraph) yield* this.imported.indexClasses();
  }

  /** Another state of the same imported file. The two share its index, and nothing that changes. */
  sibling(rows: Iterable<SnapshotRow>): ModelState {
    return atOnce(this.siblingInSteps(rows));
  }

  siblingInSteps(rows: Iterable<SnapshotRow>): Steps<ModelState> {
    return ModelState.fill(new ModelState(this.file, this.imported), rows);
  }

  /**
   * A sibling that starts with this state's instances, without a copy of them, and then takes the rows. Nothing may be
   * applied to this state again.
   */
  layerInSteps(rows: Iterable<SnapshotRow>): Steps<ModelState> {
    const state = new ModelState(this.file, this.overlay);
    state.shared = { base: this, writes: [] };
    return ModelState.fill(state, rows);
  }

  private static *fill(state: ModelState, rows: Iterable<SnapshotRow>): Steps<ModelState> {
    yield* eachInSteps(rows, (row) => {
      if (row[0] === "head") [, state.newest, state.overlay.nextId] = row;
      else if (row[0] === "write") state.write(row[1]);
      else if (row[0] === "document") state.documents.set(row[1], row[2]);
      else if (row[0] === "setting") state.settings.set(row[1], row[2]);
      else state.fields.set(row[1], row[2]);
    });
    return state;
  }

  get revision(): number {
    return this.newest;
  }

  get graph(): KeyedGraph {
    return this.overlay;
  }

  /** The same as `graph` until the next commit, and quicker to read. */
  get currentGraph(): KeyedGraph {
    return withoutEmptyOverlays(this.overlay);
  }

  /** Revision 1. */
  get imported(): KeyedGraph {
    return (this.parent ?? this.shared?.base)?.imported ?? this.overlay.parent;
  }

  /** What the commits did to the imported file, to be read only. */
  get edits(): Overlay {
    return this.whole();
  }

  /** The numbers of the instances that may differ from the imported file. */
  edited(): Iterable<number> {
    if (this.shared) return new Set([...this.shared.base.edited(), ...this.overlay.entries.keys()]);
    return this.whole().entries.keys();
  }

  /** How many edited instances it holds itself, without those of a state that it lies on. */
  get heldInstances(): number {
    return this.overlay.entries.size;
  }

  /** A state to try further commits on. This one must not change while the fork is in use. */
  fork(): ModelState {
    return new ModelState(this.file, this.overlay, this);
  }

  /** Takes the next commit from the log. It expands no op, checks nothing and needs no Yjs. */
  apply(result: CommitResult): void {
    const { revision, author } = result;
    this.checkFollows(revision);
    for (const write of result.writes) this.write(write);
    for (const { key, epoch, update, properties } of result.documents) {
      const updates = update === undefined ? [] : [...(this.documents.get(key) ?? UNEDITED).updates, update];
      this.documents.set(key, { epoch, updates, ...(properties && { properties }) });
    }
    const mark = { revision, user: author.user, ...(author.session !== undefined && { session: author.session }) };
    // A deletion goes first, since a commit may give a deleted entity's key to a new one.
    const changes = changesOf(result);
    for (const change of changes) if (change.changeAction === "DELETED") this.fields.record(change, mark);
    for (const change of changes) if (change.changeAction !== "DELETED") this.fields.record(change, mark);
    for (const [key, value] of Object.entries(result.settings ?? {})) this.settings.set(key, value);
    this.newest = revision;
  }

  /** For the last commit on a fork: throws where `apply` would, and takes only the settings. Nothing else may be read after. */
  applyLast(result: CommitResult): void {
    this.checkFollows(result.revision);
    for (const write of result.writes) checkWrite(write);
    for (const [key, value] of Object.entries(result.settings ?? {})) this.settings.set(key, value);
  }

  /** What `apply` would do to the graph, good until the state changes. The log does not say which instances are copies. */
  transitionOf({ writes }: CommitResult): Transition {
    const before = this.currentGraph;
    const after = new Overlay(before);
    for (const write of writes) applyWrite(after, write);
    return { before, after, touched: touchesOf(after), origins: new Map() };
  }

  /** All but the imported file, as JSON. */
  snapshot(): SnapshotRow[] {
    const rows: SnapshotRow[] = [["head", this.newest, this.overlay.nextId]];
    for (const write of writesOf(this.whole())) rows.push(["write", write]);
    for (const [key, document] of this.documents.own) rows.push(["document", key, document]);
    for (const [key, marks] of this.fields.own) rows.push(["fields", key, marks]);
    for (const [key, value] of this.settings.list("")) rows.push(["setting", key, value]);
    return rows;
  }

  /** The STEP file, in pieces that later commits leave alone. */
  export(): Uint8Array[] {
    return exportFile(this.file, this.whole());
  }

  entity(key: string): Entity | undefined {
    const id = resolveKey(this.overlay, key);
    return id === undefined ? undefined : readEntity(this.overlay, id);
  }

  entities(query: EntityQuery): EntityPage {
    return listEntities(this.overlay, query);
  }

  /** Undefined for a resource too: writing one needs to know who shares it, so that is always an op. */
  document(key: string): DocumentState | undefined {
    const { overlay } = this;
    const id = resolveKey(overlay, key);
    const ifcClass = id === undefined ? undefined : overlay.classOf(id);
    if (id === undefined || !ifcClass?.rooted) return undefined;
    const layout = layoutOf(ifcClass);
    const { epoch, updates, properties } = this.documents.get(overlay.keyOf(id)) ?? UNEDITED;
    const start = [updates.length > 0 ? fromBase64(updates[0]) : Y.encodeStateAsUpdate(genesis(overlay, id, layout))];
    if (!properties && ifcClass.isA("IfcObjectDefinition")) start.push(propertyBase(overlay, id));
    return {
      epoch,
      updates: [toBase64(Y.mergeUpdates(start)), ...updates.slice(1)],
      texts: layout.texts,
      sets: layout.sets,
    };
  }

  private checkFollows(revision: number): void {
    if (revision !== this.newest + 1) throw new Error(`Revision ${revision} does not follow ${this.newest}`);
  }

  private write(write: Write): void {
    applyWrite(this.overlay, write);
    this.shared?.writes.push(write);
  }

  private whole(): Overlay {
    if (this.parent) throw new Error("A fork holds only its own commits");
    if (!this.shared) return this.overlay;
    // Each write is replayed, since their net effect could list a set's members in another order than the log does.
    const whole = new Overlay(this.imported);
    for (const writes of [writesOf(this.shared.base.whole()), this.shared.writes]) {
      for (const write of writes) applyWrite(whole, write);
    }
    whole.nextId = this.overlay.nextId;
    return whole;
  }
}
