import type { Change, Path } from "#protocol";
import { LayeredMap } from "./layered-map.ts";
import type { Author } from "./record.ts";

/** Who changed something, and when. */
export interface Mark {
  readonly revision: number;
  readonly user: string;
  readonly session?: string;
}

/** The last change of a field, and the last one by anyone else. */
type Marks = readonly [last: Mark, other?: Mark];

const NO_MARKS: Partial<Marks> = [];

/** What is known of one key. The fields go by their path, as JSON. */
export type FieldMarks = (
  | { readonly deleted: Mark; readonly type: string; readonly globalId: string | null }
  | { readonly fields: Readonly<Record<string, Marks>> }
) & {
  /** The keys that its entity had before. */
  readonly formerKeys?: readonly string[];
  /** Of a former key: the entity's newest, under which all is known. */
  readonly movedTo?: string;
};

/** A commit without a session speaks for its user as a whole. */
export const isSomeoneElse = (mark: Mark, author: Pick<Author, "user" | "session">): boolean =>
  mark.user !== author.user || (author.session !== undefined && mark.session !== author.session);

/** Remembers who last changed each field, which is all that the conflict rule needs of the past. */
export class FieldLog extends LayeredMap<FieldMarks> {
  constructor(private readonly beneath?: FieldLog) {
    super(beneath);
  }

  /** By any key that the entity has had. */
  override get(key: string): FieldMarks | undefined {
    const known = this.stored(key);
    return known?.movedTo === undefined ? known : this.stored(known.movedTo);
  }

  /** All under which the log knows the entity that has or had this key, the newest last. It may be deleted. */
  keysOf(key: string): string[] {
    const newest = this.stored(key)?.movedTo ?? key;
    return [...this.formerKeysOf(newest), newest];
  }

  record({ key, formerKey, globalId, type, changeAction, fields }: Change, mark: Mark): void {
    const inherited = this.formerKeysOf(formerKey ?? key);
    const formerKeys = formerKey === undefined ? inherited : [...inherited.filter((each) => each !== key), formerKey];
    const lineage = formerKeys.length > 0 ? { formerKeys } : undefined;
    if (changeAction === "DELETED") {
      this.set(key, { deleted: mark, type, globalId, ...lineage });
      return;
    }
    const known = this.stored(formerKey ?? key);
    if (formerKey !== undefined) for (const former of formerKeys) this.set(former, { fields: {}, movedTo: key });
    const marks = known && "fields" in known ? { ...known.fields } : {};
    const alone: Marks = [mark];
    for (const { path } of fields) {
      const name = JSON.stringify(path);
      const [last, other] = marks[name] ?? NO_MARKS;
      const earlier = last && (last.user !== mark.user || last.session !== mark.session) ? last : other;
      marks[name] = earlier ? [mark, earlier] : alone;
    }
    this.set(key, { fields: marks, ...lineage });
  }

  /** Changes that others made after `base` to a field, to a part of it, or to what it is a part of. */
  changesSince(key: string, path: Path, base: number, author: Author): { path: Path; mark: Mark }[] {
    const known = this.get(key);
    if (!known || "deleted" in known) return [];
    return Object.entries(known.fields).flatMap(([name, marks]) => {
      const mark = marks.find((each) => each && each.revision > base && isSomeoneElse(each, author));
      if (!mark) return [];
      const other: Path = JSON.parse(name);
      return other.every((step, at) => at >= path.length || step === path[at]) ? [{ path: other, mark }] : [];
    });
  }

  /** Without those that another entity has taken since. */
  private formerKeysOf(key: string): string[] {
    return this.stored(key)?.formerKeys?.filter((former) => this.stored(former)?.movedTo === key) ?? [];
  }

  private stored(key: string): FieldMarks | undefined {
    return this.own.get(key) ?? this.beneath?.stored(key);
  }
}
