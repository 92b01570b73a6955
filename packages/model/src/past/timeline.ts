import { Overlay } from "../graphs/overlay.ts";
import { applyWrite, entryWrites, exportedText } from "../graphs/writes.ts";
import type { CommitResult, Write } from "../record.ts";
import type { SettingWrites } from "../settings.ts";
import type { ModelState, SnapshotRow } from "../state.ts";

/** An instance is restated after this many steps and one more for each member that it lists, which keeps the cost linear. */
const STEPS = 8;

/** An instance from one revision on. */
interface Version {
  readonly revision: number;
  /** As JSON, which takes a fraction of the memory. */
  readonly writes: string;
  /** How many earlier versions the writes build on. With 0 they apply to the imported file. */
  readonly steps: number;
  /** As exported: null if deleted, "imported" if as in the file. Absent where it would cost the size of a set. */
  readonly text?: Uint8Array | null | "imported";
}

/** The versions of every instance that was ever edited, so that a past revision costs what it holds, not its number. */
export class Timeline {
  private readonly versions = new Map<number, Version[]>();
  private readonly settings: { revision: number; writes: SettingWrites }[] = [];
  /** By revision, from 1. */
  private readonly nextIds: number[];
  private readonly newest: Overlay;

  /** It starts at revision 1, and uses `model` only for its imported file. */
  constructor(private readonly model: ModelState) {
    this.newest = new Overlay(model.imported);
    this.nextIds = [this.newest.nextId];
  }

  get revision(): number {
    return this.nextIds.length;
  }

  add({ revision, writes, settings }: CommitResult): void {
    if (revision !== this.revision + 1) throw new Error(`Revision ${revision} does not follow ${this.revision}`);
    const byInstance = new Map<number, Write[]>();
    for (const write of writes) {
      applyWrite(this.newest, write);
      byInstance.set(write.id, [...(byInstance.get(write.id) ?? []), write]);
    }
    for (const [id, own] of byInstance) {
      const versions = this.versions.get(id) ?? [];
      versions.push(this.versionOf(id, revision, own, versions.at(-1)));
      this.versions.set(id, versions);
    }
    if (settings) this.settings.push({ revision, writes: settings });
    this.nextIds.push(this.newest.nextId);
  }

  /** Its instances and settings. It has no documents and no record of who changed what: nothing is committed to it. */
  stateAt(revision: number): ModelState {
    return this.model.sibling(this.rowsAt(revision));
  }

  /** The bytes of `stateAt(revision).export()`, without building the graph. */
  exportAt(revision: number): Uint8Array[] {
    const { file, imported } = this.model;
    const edits = new Map<number, Uint8Array | null>();
    const rebuilt = new Overlay(imported);
    for (const [id, versions] of this.versions) {
      const at = positionAt(versions, revision);
      const text = at < 0 ? "imported" : versions[at].text;
      if (text === undefined) for (const write of writesUpTo(versions, at)) applyWrite(rebuilt, write);
      else if (text !== "imported") edits.set(id, text);
    }
    for (const [id, entry] of rebuilt.entries) edits.set(id, exportedText(file, rebuilt, id, entry));
    return file.write(edits);
  }

  private versionOf(id: number, revision: number, writes: readonly Write[], last: Version | undefined): Version {
    const entry = this.newest.entries.get(id);
    if (!entry) return { revision, writes: "[]", steps: 0, text: "imported" };
    let members = 0;
    for (const { added, removed } of entry.members.values()) members += added.size + removed.size;
    if (members > 0 && last && last.steps < STEPS + members) {
      return { revision, writes: JSON.stringify(writes), steps: last.steps + 1 };
    }
    const text = members > 0 ? undefined : exportedText(this.model.file, this.newest, id, entry);
    return { revision, writes: JSON.stringify(entryWrites(id, entry)), steps: 0, text };
  }

  private *rowsAt(revision: number): Iterable<SnapshotRow> {
    yield ["head", revision, this.nextIds[revision - 1]];
    for (const versions of this.versions.values()) {
      for (const write of writesUpTo(versions, positionAt(versions, revision))) yield ["write", write];
    }
    for (const change of this.settings) {
      if (change.revision > revision) break;
      for (const [key, value] of Object.entries(change.writes)) yield ["setting", key, value];
    }
  }
}

/** Of the last version up to `revision`, or -1. */
function positionAt(versions: readonly Version[], revision: number): number {
  let low = 0;
  for (let high = versions.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (versions[middle].revision <= revision) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

function writesUpTo(versions: readonly Version[], at: number): Write[] {
  if (at < 0) return [];
  return versions.slice(at - versions[at].steps, at + 1).flatMap(({ writes }): Write[] => JSON.parse(writes));
}
