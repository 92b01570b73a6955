import { type Author, decide, type EntityQuery } from "#model";
import { type Commit, ProblemError, type UnsavedText } from "#protocol";
import { CommitQueue } from "../commits/commit-queue.ts";
import type { Submission } from "../commits/model-record.ts";
import { type Closable, reference } from "../workers/channel.ts";
import { type CommitsText, commitsText, entityState, type Touch, touchesOf } from "./batches.ts";
import type { Target } from "./target.ts";

const FRAME_LENGTH = 256 * 1024;

/** Its functions are called in the order in which things happened to the model. `close` tells why it ended. */
export interface Subscriber extends Closable {
  onBatch(commits: CommitsText, touches: Touch[]): void;
  /** `text` is an `EntityState` as JSON. From here on batches tell of the entity. */
  onLoaded(ticket: number, key: string, text: string): void;
}

/** Which socket commits, and in which of its rounds. */
export interface Turn {
  readonly socket: string;
  readonly round: number;
  readonly author: Author;
  readonly admin: boolean;
  readonly catalogPosition: number;
}

/** One node's sockets on a model. An answer arrives after the batches that came before it. */
export interface ModelSubscription extends Closable {
  readonly schema: string;
  /** At the start. Every later revision comes in a batch. */
  readonly revision: number;
  /** Commits are decided in the order of the calls. Resolves with the commit if it is a retry that no batch will bring. */
  commit(submission: Submission, turn: Turn): Promise<Commit | undefined>;
  /** Whether that text differs from the model's, and a commit of it would land now. */
  wouldLand(text: UnsavedText, author: Author): Promise<boolean>;
  load(key: string, ticket: number): Promise<void>;
  /** Undoes one `load` of each key. With `socket`, that has closed. */
  onRelease(keys: string[], socket?: string): void;
  /** The page as JSON. */
  search(query: EntityQuery): Promise<string>;
  catchUp(): Promise<void>;
  /** Commits from the log, as messages of a moderate size. */
  read(after: number, limit: number): Promise<CommitsText[]>;
}

export function subscribe({ host, model }: Target, subscriber: Subscriber): ModelSubscription {
  const followed = new Map<string, number>();
  const rounds = new Map<string, { readonly round: number; readonly queue: CommitQueue }>();
  /** While the catalog is being read, commits wait in line behind it. */
  let refreshing: Promise<unknown> | undefined;

  const stops = [
    model.subscribe((batch) => {
      try {
        const texts = batch.map(({ commit }) => JSON.stringify(commit));
        subscriber.onBatch(commitsText(texts, model.state.revision), touchesOf(batch, model.state, followed));
      } catch (error) {
        // Its clients must not go on with a gap: on their next connection they catch up.
        close(error as Error);
      }
    }),
    model.onEnd(close),
  ];
  host.tellHeld();

  function close(reason?: Error): void {
    if (stops.length === 0) return;
    for (const stop of stops.splice(0)) stop();
    subscriber.close(reason);
    host.tellHeld();
  }

  function queueOf({ socket, round }: Turn): CommitQueue {
    const known = rounds.get(socket);
    const queue = known?.round === round ? known.queue : new CommitQueue();
    rounds.set(socket, { round, queue });
    return queue;
  }

  return reference<ModelSubscription>({
    schema: model.state.schema.name,
    revision: model.state.revision,
    close,

    async commit(submission, turn) {
      const [queue, broadcastUpTo] = [queueOf(turn), model.state.revision];
      if (host.catalog.position < turn.catalogPosition) {
        // If it fails, so will the append.
        refreshing = Promise.allSettled([refreshing, host.catalog.refresh()]);
      }
      const awaited = refreshing;
      if (awaited) await awaited;
      if (refreshing === awaited) refreshing = undefined;
      const { commit } = await model.commit(submission, turn.author, { queue, admin: turn.admin });
      return commit.revision <= broadcastUpTo ? commit : undefined;
    },

    async wouldLand({ key: id, attribute, text: value }, author) {
      const ops = [{ op: "set", id, attribute, value } as const];
      try {
        const tried = await model.dryRun(
          { digest: "", decide: (state, context) => decide(state, { ops }, context) },
          author,
        );
        return tried.commit.changes.length > 0;
      } catch (error) {
        if (error instanceof ProblemError) return false;
        throw error;
      }
    },

    async load(name, ticket) {
      const state = entityState(model.state, name, true);
      followed.set(state.key, (followed.get(state.key) ?? 0) + 1);
      subscriber.onLoaded(ticket, state.key, JSON.stringify(state));
    },

    onRelease(keys, socket) {
      if (socket !== undefined) rounds.delete(socket);
      for (const key of keys) {
        const left = (followed.get(key) ?? 0) - 1;
        if (left > 0) followed.set(key, left);
        else followed.delete(key);
      }
    },

    search: async (query) => JSON.stringify(model.state.entities(query)),
    catchUp: () => model.catchUp(),

    async read(after, limit) {
      const batch = await model.read(after, limit);
      const messages: CommitsText[] = [];
      let texts: string[] = [];
      let length = 0;
      for (const stored of batch) {
        texts.push(JSON.stringify(stored.commit));
        length += texts[texts.length - 1].length;
        if (length < FRAME_LENGTH && stored !== batch.at(-1)) continue;
        messages.push(commitsText(texts, stored.commit.revision));
        [texts, length] = [[], 0];
      }
      return messages;
    },
  });
}
