import type { Change, ChangeAction, Commit, Path } from "#protocol";
import { mergeNoteOf, updateNoteOf } from "../branches/landed-merge.ts";
import type { LiveModel } from "../models/live-model.ts";
import type { ModelHost } from "../models/model-host.ts";
import { entityTerm } from "./terms.ts";

/** A commit, and where it was made. */
export interface Edit {
  readonly commit: Commit;
  /** The name of its branch. */
  readonly branch?: string;
}

interface IndexedCommit {
  readonly commit: Commit;
  readonly changes: ReadonlyMap<string, Change>;
}

/** Whether one path is the other, or a part of it. */
export const overlaps = (a: Path, b: Path): boolean => a.every((step, at) => at >= b.length || step === b[at]);

const revisionsOf = ({ index }: LiveModel, action: ChangeAction, keys: readonly string[]): number[] =>
  keys.flatMap((key) => index.postings.of(entityTerm(action, key)));

/** The revision that made the entity which has had these keys by revision `last`. */
export const birthOf = (model: LiveModel, keys: readonly string[], last: number): number =>
  revisionsOf(model, "ADDED", keys).reduce((born, each) => (each <= last ? Math.max(born, each) : born), 1);

/**
 * Follows fields through merges and updates to the commits that edited them. It reads each commit once. An entity is
 * given by all the keys that it has had.
 */
export class EditTracer {
  private readonly read = new Map<string, IndexedCommit>();
  private readonly branches = new Map<string, LiveModel>();

  constructor(private readonly host?: ModelHost) {}

  /** Reads commits together, which is quicker than one by one. */
  async preload(model: LiveModel, revisions: readonly number[]): Promise<void> {
    const wanted = [...new Set(revisions)].filter((revision) => !this.read.has(`${model.stream} ${revision}`));
    for (const commit of wanted.length > 0 ? await model.commitsAt(wanted) : []) {
      const staying = commit.changes.filter(({ changeAction }) => changeAction !== "DELETED");
      const changes = new Map(staying.map((change) => [change.key, change]));
      this.read.set(`${model.stream} ${commit.revision}`, { commit, changes });
    }
  }

  /** What a revision did to an entity, unless it deleted it. */
  async changeAt(model: LiveModel, revision: number, keys: readonly string[]): Promise<Change | undefined> {
    const { changes } = await this.commitAt(model, revision);
    return keys.flatMap((key) => changes.get(key) ?? []).at(-1);
  }

  /** The edit behind what `revision` did to a field: that commit itself, unless it brought the edit from elsewhere. */
  async editOf(model: LiveModel, revision: number, keys: readonly string[], path: Path): Promise<Edit> {
    const { commit } = await this.commitAt(model, revision);
    const merge = commit.note && mergeNoteOf(commit);
    const update = commit.note && updateNoteOf(commit);
    if (merge && this.host?.catalog.branches.findById(merge.id)) {
      const branch = this.branches.get(merge.id) ?? (await this.host.branchById(merge.id, { quiet: true }));
      this.branches.set(merge.id, branch);
      // A recovery may have cut the branch short.
      if (branch.state.revision < merge.revision) return { commit };
      const onBranch = [...new Set([...keys, ...keys.flatMap((key) => branch.state.fields.keysOf(key))])];
      const found = await this.lastChange(branch, onBranch, path, [branch.forkedAt, merge.revision]);
      if (found) return { commit: found, branch: merge.name };
    } else if (update && model.branch) {
      const found = await this.lastChange(model.main, keys, path, [update.from, update.revision]);
      if (found) return this.editOf(model.main, found.revision, keys, path);
    }
    return { commit };
  }

  private async commitAt(model: LiveModel, revision: number): Promise<IndexedCommit> {
    await this.preload(model, [revision]);
    return this.read.get(`${model.stream} ${revision}`) as IndexedCommit;
  }

  /** An update is passed over, since what it brought was main's already. */
  private async lastChange(
    model: LiveModel,
    keys: readonly string[],
    path: Path,
    [after, last]: readonly [after: number, last: number],
  ): Promise<Commit | undefined> {
    const revisions = [...revisionsOf(model, "MODIFIED", keys), ...revisionsOf(model, "ADDED", keys)];
    for (const revision of revisions.filter((each) => each > after && each <= last).sort((a, b) => b - a)) {
      const { commit } = await this.commitAt(model, revision);
      const change = commit.note && updateNoteOf(commit) ? undefined : await this.changeAt(model, revision, keys);
      if (change?.changeAction === "ADDED" || change?.fields.some((field) => overlaps(field.path, path))) return commit;
    }
    return undefined;
  }
}
