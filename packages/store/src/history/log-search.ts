import { say } from "#messages/models";
import { isGlobalId } from "#model";
import { type Change, type Commit, changeAction, didYouMean, type LogQuery, problemError } from "#protocol";
import type { LiveModel } from "../models/live-model.ts";
import { authorsOf } from "./log-context.ts";
import { countWhile } from "./postings.ts";
import { actionTerm, classesOf, classTerm, entityTerm, userTerm } from "./terms.ts";

export { readLogContext } from "./log-context.ts";

const FIRST_READ = 16;
const LARGEST_READ = 256;

const noEntity = (entity: string): string => say("neverEntity", { entity: JSON.stringify(entity) });

/** The commits that match a filter, as of the revision at which it was made. Only those are read from the log. */
export class LogSearch {
  /** All that the entity has had. */
  private readonly keys?: readonly string[];
  private readonly classes?: ReadonlySet<string>;
  private readonly count: number;
  /** The candidate at a place, ascending. */
  private readonly at: (place: number) => number;

  constructor(
    private readonly model: LiveModel,
    private readonly query: LogQuery,
  ) {
    const { entity, type, after, order, fromTime, toTime } = query;
    const { index } = model;
    this.keys = entity === undefined ? undefined : model.state.fields.keysOf(this.keyOf(entity));
    this.classes = type === undefined ? undefined : this.subtypes(type);

    let first = fromTime === undefined ? 1 : index.revisionAtTime(fromTime - 1) + 1;
    let last = toTime === undefined ? index.revision : index.revisionAtTime(toTime);
    if (after !== undefined && order === "newest") last = Math.min(last, after - 1);
    else if (after !== undefined) first = Math.max(first, after + 1);

    const [shortest, ...others] = this.conditions()
      .map((terms) => Uint32Array.from(terms.flatMap((term) => index.postings.of(term))).sort())
      .sort((a, b) => a.length - b.length);
    const listed = shortest?.filter(
      (revision, place) =>
        revision >= first &&
        revision <= last &&
        revision !== shortest[place - 1] &&
        others.every((list) => list[countWhile(list.length, (at) => list[at] < revision)] === revision),
    );
    this.count = listed?.length ?? Math.max(0, last - first + 1);
    this.at = (place) => listed?.[place] ?? first + place;
  }

  /** A user who has made no commit may well exist, and an entity may be yet to come, so neither is an error. */
  get warning(): string | undefined {
    const { user, entity } = this.query;
    if (entity !== undefined && this.knownKey(entity) === undefined) return noEntity(entity);
    if (user === undefined || this.model.index.postings.of(userTerm(user)).length > 0) return undefined;
    return say("noCommitBy", { user: JSON.stringify(user), Hint: didYouMean(user, authorsOf(this.model)) });
  }

  /** Whether the index lists more after this one. */
  continuesAfter(revision: number): boolean {
    return revision !== this.at(this.query.order === "newest" ? 0 : this.count - 1);
  }

  /** In the order asked for. With `trimmed`, a commit keeps only the changes that match. */
  async *commits(limit: number, trimmed: boolean): AsyncGenerator<Commit> {
    const { action, order } = this.query;
    const byChange = (this.keys ?? this.classes ?? action) !== undefined;
    let left = limit;
    for (let done = 0, size = FIRST_READ; done < this.count && left > 0; size = Math.min(2 * size, LARGEST_READ)) {
      const revisions = Array.from({ length: Math.min(size, left, this.count - done) }, (_, step) =>
        this.at(order === "newest" ? this.count - 1 - done - step : done + step),
      );
      done += revisions.length;
      for (const commit of await this.model.commitsAt(revisions)) {
        const changes = commit.changes.filter((change) => this.matches(change));
        // The index cannot tell whether an entity and a class matched in the same change.
        if (byChange && changes.length === 0) continue;
        left--;
        yield trimmed ? { ...commit, changes } : commit;
      }
    }
  }

  /** A commit must have one term of each. */
  private conditions(): string[][] {
    const { keys, classes } = this;
    const { user, action } = this.query;
    const actions = action ? [action] : changeAction.options;
    const conditions: string[][] = [];
    if (user !== undefined) conditions.push([userTerm(user)]);
    if (keys) conditions.push(actions.flatMap((each) => keys.map((key) => entityTerm(each, key))));
    if (classes) conditions.push(actions.flatMap((each) => [...classes].map((name) => classTerm(each, name))));
    if (action && !keys && !classes) conditions.push([actionTerm(action)]);
    return conditions;
  }

  private matches(change: Change): boolean {
    const { keys = [change.key], classes } = this;
    const { action = change.changeAction } = this.query;
    const ofClass = !classes || classesOf(change).some((name) => classes.has(name));
    return keys.includes(change.key) && change.changeAction === action && ofClass;
  }

  private keyOf(entity: string): string {
    const key = this.knownKey(entity) ?? (isGlobalId(entity) ? entity : undefined);
    if (key === undefined) throw problemError("not-found", say("giveKey", { Cause: noEntity(entity) }));
    return key;
  }

  private knownKey(entity: string): string | undefined {
    const { state, index } = this.model;
    const isLogged = changeAction.options.some((action) => index.postings.of(entityTerm(action, entity)).length > 0);
    return state.entity(entity)?.key ?? (isLogged || state.fields.get(entity) ? entity : undefined);
  }

  private subtypes(type: string): Set<string> {
    const { schema } = this.model.state;
    const root = schema.findClass(type);
    if (!root) {
      const names = schema.classes.map(({ name }) => name);
      throw problemError("bad-request", say("noType", { schema: schema.name, type, Hint: didYouMean(type, names) }));
    }
    return new Set(schema.classes.filter((each) => each.isA(root.name)).map(({ name }) => name));
  }
}
