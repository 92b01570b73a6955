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
export type FieldMarks =
  | { readonly deleted: Mark; readonly type: string; readonly globalId: string | null }
  | { readonly fields: Readonly<Record<string, Marks>> };

/** A commit without a session speaks for its user as a whole. */
export const isSomeoneElse = (mark: Mark, author: Pick<Author, "user" | "session">): boolean =>
  mark.user !== author.user || (author.session !== undefined && mark.session !== author.session);

/** Remembers who last changed each field, which is all that the conflict rule needs of the past. */
export class FieldLog extends LayeredMap<FieldMarks> {
  record({ key, globalId, type, changeAction, fields }: Change, mark: Mark): void {
    if (changeAction === "DELETED") {
      this.set(key, { deleted: mark, type, globalId });
      return;
    }
    const known = this.get(key);
    const marks = known && "fields" in known ? { ...known.fields } : {};
    const alone: Marks = [mark];
    for (const { path } of fields) {
      const name = JSON.stringify(path);
      const [last, other] = marks[name] ?? NO_MARKS;
      const earlier = last && (last.user !== mark.user || last.session !== mark.session) ? last : other;
      marks[name] = earlier ? [mark, earlier] : alone;
    }
    this.set(key, { fields: marks });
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
}
