import { Overlay } from "../graphs/overlay.ts";
import { applyWrite, entryWrites, exportedText } from "../graphs/writes.ts";
import type { CommitResult, Write } from "../record.ts";
import type { SettingWrites } from "../settings.ts";
import type { ModelState } from "../state.ts";
import { type Margins, Period, type Version, type VersionVisitor } from "./period.ts";
import { packSegment, ROW_BYTES, Segment } from "./segment.ts";

/** An instance is restated after this many steps and one more for each member that it lists, which keeps the cost linear. */
const STEPS = 8;
const FEWEST_BYTES = 128 * 1024;
/** So that commits which write nothing fill a period too. */
const BYTES_PER_COMMIT = 64;

/** The period that takes new commits. It has the versions of every instance that differs from the file at some time. */
export class Timeline extends Period {
  readonly first: number;
  private readonly versions = new Map<number, Version[]>();
  private readonly settings: Margins["settings"] = [];
  private readonly nextIds: number[];
  private readonly newest: Overlay;
  private readonly openingBytes: number;
  private bytes = 0;

  /**
   * It starts with the last revision of `previous`, or else with revision 1. A timeline hands over what it has worked
   * out, and must take no more commits.
   */
  constructor(model: ModelState, previous?: Pick<Period, "revision" | "rowsAt">) {
    super(model);
    this.first = previous?.revision ?? 1;
    const earlier = previous instanceof Timeline ? previous : undefined;
    this.newest = earlier?.newest ?? new Overlay(model.imported);
    const settings = new Map(earlier?.settings.flatMap(([, writes]) => Object.entries(writes)));
    for (const row of previous && !earlier ? previous.rowsAt(this.first) : []) {
      if (row[0] === "head") this.newest.nextId = row[2];
      else if (row[0] === "write") applyWrite(this.newest, row[1]);
      else if (row[0] === "setting") settings.set(row[1], row[2]);
    }
    for (const [id, entry] of this.newest.entries) {
      const text = exportedText(model.file, this.newest, id, entry);
      const last = earlier?.versions.get(id)?.at(-1);
      const writes = last?.steps === 0 ? last.writes : JSON.stringify(entryWrites(id, entry));
      this.keep(id, { revision: this.first, writes, steps: 0, text });
    }
    this.keepSettings(this.first, Object.fromEntries([...settings].filter(([, value]) => value !== null)));
    this.nextIds = [this.newest.nextId];
    this.openingBytes = this.bytes;
  }

  get revision(): number {
    return this.first + this.nextIds.length - 1;
  }

  /** Its commits outweigh its opening state. So all periods together take about twice what their commits do. */
  get full(): boolean {
    return this.bytes - this.openingBytes >= Math.max(FEWEST_BYTES, this.openingBytes);
  }

  add({ revision, writes, settings }: CommitResult): void {
    if (revision !== this.revision + 1) throw new Error(`Revision ${revision} does not follow ${this.revision}`);
    const byInstance = new Map<number, Write[]>();
    for (const write of writes) {
      applyWrite(this.newest, write);
      byInstance.set(write.id, [...(byInstance.get(write.id) ?? []), write]);
    }
    for (const [id, own] of byInstance) this.keep(id, this.versionOf(id, revision, own));
    if (settings) this.keepSettings(revision, settings);
    this.nextIds.push(this.newest.nextId);
    this.bytes += BYTES_PER_COMMIT;
  }

  pack(): Segment {
    return new Segment(this.model, packSegment(this.first, this.versions, this.margins()));
  }

  protected margins(): Margins {
    return { nextIds: this.nextIds, settings: this.settings };
  }

  protected eachAt(revision: number, visit: VersionVisitor): void {
    for (const [id, versions] of this.versions) {
      const at = versions.findLastIndex((version) => version.revision <= revision);
      if (at < 0) continue;
      const { text, steps } = versions[at];
      visit(id, text, () => versions.slice(at - steps, at + 1).flatMap(({ writes }): Write[] => JSON.parse(writes)));
    }
  }

  private keep(id: number, version: Version): void {
    const versions = this.versions.get(id) ?? [];
    versions.push(version);
    this.versions.set(id, versions);
    this.bytes += ROW_BYTES + version.writes.length + (version.text instanceof Uint8Array ? version.text.length : 0);
  }

  private keepSettings(revision: number, writes: SettingWrites): void {
    this.settings.push([revision, writes]);
    this.bytes += JSON.stringify(writes).length;
  }

  private versionOf(id: number, revision: number, writes: readonly Write[]): Version {
    const entry = this.newest.entries.get(id);
    if (!entry) return { revision, writes: "[]", steps: 0, text: "imported" };
    const last = this.versions.get(id)?.at(-1);
    let members = 0;
    for (const { added, removed } of entry.members.values()) members += added.size + removed.size;
    if (members > 0 && last && last.steps < STEPS + members) {
      return { revision, writes: JSON.stringify(writes), steps: last.steps + 1 };
    }
    const text = members > 0 ? undefined : exportedText(this.model.file, this.newest, id, entry);
    return { revision, writes: JSON.stringify(entryWrites(id, entry)), steps: 0, text };
  }
}
