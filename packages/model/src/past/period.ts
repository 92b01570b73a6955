import { Overlay } from "../graphs/overlay.ts";
import { applyWrite, exportedText } from "../graphs/writes.ts";
import type { Write } from "../record.ts";
import type { SettingWrites } from "../settings.ts";
import type { ModelState, SnapshotRow } from "../state.ts";

/** As exported: null if deleted, "imported" if as in the file. Undefined where it would cost the size of a set. */
export type VersionText = Uint8Array | null | "imported" | undefined;

/** What a period holds besides instances. */
export interface Margins {
  /** For each of its revisions. */
  readonly nextIds: number[];
  readonly settings: [revision: number, writes: SettingWrites][];
}

/** Consecutive revisions of a model, any of which can be read without the log and without another period. */
export abstract class Period {
  abstract readonly first: number;
  /** Its last. */
  abstract readonly revision: number;

  /** It uses `model` only for its imported file. */
  constructor(protected readonly model: ModelState) {}

  /** Its instances and settings. It has no documents and no record of who changed what: nothing is committed to it. */
  stateAt(revision: number): ModelState {
    return this.model.sibling(this.rowsAt(revision));
  }

  /** The bytes of `stateAt(revision).export()`, without building the graph. */
  exportAt(revision: number): Uint8Array[] {
    const { file, imported } = this.model;
    const edits = new Map<number, Uint8Array | null>();
    const rebuilt = new Overlay(imported);
    this.eachAt(revision, (id, text, writes) => {
      if (text === undefined) for (const write of writes()) applyWrite(rebuilt, write);
      else if (text !== "imported") edits.set(id, text);
    });
    for (const [id, entry] of rebuilt.entries) edits.set(id, exportedText(file, rebuilt, id, entry));
    return file.write(edits);
  }

  rowsAt(revision: number): SnapshotRow[] {
    const { nextIds, settings } = this.margins();
    const rows: SnapshotRow[] = [["head", revision, nextIds[revision - this.first]]];
    this.eachAt(revision, (_id, _text, writes) => {
      for (const write of writes()) rows.push(["write", write]);
    });
    for (const [since, writes] of settings) {
      if (since > revision) break;
      for (const [key, value] of Object.entries(writes)) rows.push(["setting", key, value]);
    }
    return rows;
  }

  protected abstract margins(): Margins;
  /** Visits the version that each edited instance has at `revision`. */
  protected abstract eachAt(revision: number, visit: VersionVisitor): void;
}

/** `writes` gives what turns the imported file's instance into this version. */
export type VersionVisitor = (id: number, text: VersionText, writes: () => Write[]) => void;

/** An instance from one revision on. */
export interface Version {
  readonly revision: number;
  /** As JSON, which takes a fraction of the memory. */
  readonly writes: string;
  /** How many earlier versions the writes build on. With 0 they apply to the imported file. */
  readonly steps: number;
  readonly text?: VersionText;
}
