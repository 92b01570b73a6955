import type { Change, Conflict, DocumentUpdate, Field, Finding, OwnerHistory, Setting } from "#protocol";
import type { SettingWrites } from "./settings.ts";

/** Who makes a commit. */
export interface Author {
  readonly user: string;
  readonly organization?: string;
  readonly application: string;
  /** One running client of that user. Commits over HTTP have none. */
  readonly session?: string;
  /** Their rights are those of their membership of the model's project, when the commit is decided. */
  readonly asMember?: true;
}

/**
 * What a commit did to one instance. Values are STEP text, and attributes go by index.
 * This is a stored format: see docs/internals/storage.md.
 */
export type Write =
  | { readonly id: number; readonly delete: true }
  | {
      readonly id: number;
      readonly keyword: string;
      readonly args: string;
      readonly key?: string;
      readonly formerKeys?: readonly string[];
    }
  | {
      readonly id: number;
      readonly set?: Readonly<Record<number, string>>;
      readonly add?: Readonly<Record<number, readonly number[]>>;
      readonly remove?: Readonly<Record<number, readonly number[]>>;
    };

/** Fields that changed alike on many entities through another one, such as their type. They are stored once. */
export interface Echo {
  readonly fields: readonly Field[];
  readonly ownerHistory: OwnerHistory;
  readonly entities: readonly Pick<Change, "key" | "globalId" | "type">[];
}

/** The result of a commit: all that a replay needs. This is a stored format. */
export interface CommitResult {
  readonly revision: number;
  readonly author: Author;
  readonly time: string;
  readonly writes: readonly Write[];
  readonly documents: readonly DocumentUpdate[];
  readonly changes: readonly Change[];
  readonly echoes: readonly Echo[];
  /** Keys of entities that read differently now in more than their document and owner history. */
  readonly refresh: readonly string[];
  /** What was overwritten. */
  readonly conflicts: readonly Conflict[];
  readonly settings?: SettingWrites;
  /** The instances that the commit made as copies. */
  readonly origins?: readonly (readonly [copy: number, original: number])[];
  /** The errors that it added, and that its author accepted. */
  readonly acceptedErrors?: readonly Finding[];
  /** Where it came from, such as the revision that it reverts. */
  readonly note?: Readonly<Record<string, Setting>>;
}

/** Every change of a commit, with the echoes spelled out. */
export function changesOf({ changes, echoes }: Pick<CommitResult, "changes" | "echoes">): Change[] {
  return changes.concat(
    echoes.flatMap(({ fields, ownerHistory, entities }) =>
      entities.map(
        ({ key, globalId, type }): Change => ({
          key,
          globalId,
          type,
          changeAction: "MODIFIED",
          ownerHistory,
          fields: [...fields],
        }),
      ),
    ),
  );
}
