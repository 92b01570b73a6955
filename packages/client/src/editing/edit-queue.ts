import { say } from "#messages/client";
import {
  type ClientMessage,
  type Commit,
  type Problem,
  ProblemError,
  problemError,
  type ServerMessage,
  type SocketOp,
} from "#protocol";
import { byAction, describeAction, type PendingAction } from "./actions.ts";
import { CANCELLED, EditError, type Intent, isRevert, keysOf } from "./edit.ts";
import type { Replicas } from "./replicas.ts";

/** The most commits that await their answer at once. */
const WINDOW = 128;
const RETRY_SECONDS = 0.5;
/** How often an edit is replayed on a reloaded document that the server still calls stale. */
const MAX_RELOADS = 3;
/** A bound on how much larger an op gets as a base64 Yjs update. */
const UPDATE_GROWTH = 8;

interface QueuedEdit {
  edit: Intent;
  readonly outcome: Promise<Commit>;
  readonly resolve: (commit: Commit) => void;
  readonly reject: (error: EditError) => void;
  /** It was sent, and the server has not said that it did not land. */
  unanswered: boolean;
  /** It has been sent at some time, and so can no longer be cancelled. */
  sent: boolean;
  reloads: number;
  /** For typing in an entity that was not loaded. */
  borrowing?: "asked" | "answered";
}

interface OpenConnection {
  readonly welcome: ServerMessage<"welcome">;
  send(message: ClientMessage): void;
}

interface QueueEvents {
  refused(error: EditError): void;
  /** A queued edit landed, or came back. */
  ended(edit: Intent, outcome: Commit | EditError): void;
  /** A queued undo has learnt the revision that it takes back. */
  bound(edit: Intent): void;
  again(edit: Intent): Promise<Commit>;
  /** Asks the server for a revert. Gives the commit if the socket will not bring it, having done so before. */
  revert(edit: Intent): Promise<Commit | undefined>;
  /** The queue has changed, though no message came and no call was made. */
  changed(): void;
}

/**
 * The edits, undos and reverts that have not landed, oldest first. Edits are sent without waiting, in numbered rounds. A refusal ends
 * the round, since later Yjs updates may build on the refused one: the rest are made afresh and sent in the next.
 * What takes something back waits for all before it, and a revert, which goes by HTTP, holds up all after it.
 */
export class EditQueue {
  /** Counts the changes of `actions`. */
  version = 0;
  /** The open phrase: the last edit, which is not sent while keystrokes may join it. */
  held?: Intent;
  private readonly edits = new Map<string, QueuedEdit>();
  private readonly takingBack = new Set<QueuedEdit>();
  private readonly inFlight = new Set<QueuedEdit>();
  /** A commit whose earlier copy may still land, with other Yjs bytes: nothing may be built on this copy. */
  private repeat?: QueuedEdit;
  private round = 0;
  private window = WINDOW;
  private connection?: OpenConnection;
  private wait?: ReturnType<typeof setTimeout>;
  private ended?: Problem;

  constructor(
    private readonly replicas: Replicas,
    private readonly events: QueueEvents,
  ) {}

  get size(): number {
    return this.edits.size;
  }

  get actions(): PendingAction[] {
    return byAction(this.edits.values()).map(describeAction);
  }

  outcomeOf(id: string): Promise<Commit> | undefined {
    return this.edits.get(id)?.outcome;
  }

  isUnsent(id: string): boolean {
    return this.edits.get(id)?.sent === false;
  }

  /** `unanswered` says that an earlier client may have sent it. */
  add(edit: Intent, unanswered = false): Promise<Commit> {
    if (this.ended) return this.giveBack(edit, this.ended);
    let settle!: Pick<QueuedEdit, "resolve" | "reject">;
    const outcome = new Promise<Commit>((resolve, reject) => {
      settle = { resolve, reject };
    });
    // An application may listen for `refused` instead, so an ignored promise is no fault.
    outcome.catch(() => {});
    const queued = { edit, outcome, ...settle, unanswered, sent: unanswered, reloads: 0 };
    this.edits.set(edit.id, queued);
    if (edit.takesBack) this.takingBack.add(queued);
    this.version++;
    this.replicas.editMade(edit);
    this.pump();
    return outcome;
  }

  /** Queues a phrase without sending it. It replaces the held one of the same id. */
  hold(phrase: Intent): Promise<Commit> {
    const queued = this.edits.get(phrase.id);
    this.held = phrase;
    if (!queued) return this.add(phrase);
    const shorter = queued.edit;
    queued.edit = phrase;
    this.version++;
    this.replicas.editMade(phrase);
    this.replicas.editEnded(shorter, false);
    return queued.outcome;
  }

  release(): void {
    if (!this.held) return;
    this.held = undefined;
    this.pump();
  }

  /** False if there is no such action, or some of it has been sent. */
  cancelAction(id: string): boolean {
    const entries = byAction(this.edits.values()).find(([{ edit }]) => edit.id === id);
    if (!entries || entries.some(({ sent }) => sent)) return false;
    this.cancel(entries.map(({ edit }) => edit.id));
    return true;
  }

  /** The last goes first, so that a storage that is cut off meanwhile holds no keystroke without those before it. */
  cancel(unsent: readonly string[]): void {
    for (const id of unsent.toReversed()) {
      const queued = this.edits.get(id);
      if (queued) this.refuse(queued, CANCELLED);
    }
    this.pump();
  }

  /** Refuses an edit that was never queued. */
  giveBack(edit: Intent, problem: Problem): Promise<Commit> {
    const promise = Promise.reject(this.errorFor(edit, problem, false));
    promise.catch((error) => edit.takesBack || this.events.refused(error));
    return promise;
  }

  landed(commit: Commit): void {
    const queued = this.edits.get(commit.id);
    if (!queued) return;
    this.remove(queued, true);
    this.window = Math.min(this.window + 1, WINDOW);
    // Before the edit is forgotten, so that a stored undo always has either its edit or the revision.
    for (const { edit } of this.takingBack) {
      if (!edit.takesBack?.ids.includes(commit.id)) continue;
      edit.takesBack.revision = commit.revision;
      this.events.bound(edit);
    }
    this.events.ended(queued.edit, commit);
    queued.resolve(commit);
  }

  refused({ round, id, problem }: Omit<ServerMessage<"refused">, "type">, revision: number): void {
    if (round !== this.round) return;
    const queued = this.edits.get(id);
    const replica = queued && this.replicas.find(keysOf(queued.edit)[0]);
    // A new epoch arrives ahead of the refusals that it causes, and takes the draft with it.
    const unexplained = queued && replica?.document?.has(queued.edit);
    // A write that the log did not confirm may yet land, with every commit of its batch.
    if (problem.code !== "unavailable") for (const sent of this.inFlight) sent.unanswered = false;
    this.newRound();
    // Starting small keeps a run of refusals from sending the whole queue again for each.
    this.window = 1;
    if (!queued) return;
    if (problem.code === "rate-limited" || problem.code === "unavailable") {
      const resume = (): void => {
        this.resume(this.connection);
        this.events.changed();
      };
      this.wait = setTimeout(resume, (problem.retryAfter ?? RETRY_SECONDS) * 1000);
    } else if (problem.code !== "stale-document" || !replica || queued.reloads >= MAX_RELOADS) {
      this.refuse(queued, problem);
    } else if (unexplained) {
      queued.reloads++;
      this.replicas.reload(replica, revision);
    }
  }

  resume(connection: OpenConnection | undefined): void {
    clearTimeout(this.wait);
    this.wait = undefined;
    this.connection = connection;
    this.pump();
  }

  pause(): void {
    this.resume(undefined);
    this.newRound();
  }

  end(problem: Problem): void {
    this.ended = problem;
    this.pause();
    for (const queued of this.edits.values()) this.refuse(queued, problem);
  }

  /** Sends what can be sent, in order. */
  pump(): void {
    for (const queued of this.takingBack) {
      const { takesBack } = queued.edit;
      if (takesBack?.revision !== undefined || takesBack?.ids.some((id) => this.edits.has(id))) continue;
      this.refuse(queued, problemError("nothing-to-revert", say("undoneNotLanded")).problem);
    }
    if (!this.connection || this.wait) return;
    for (const queued of this.edits.values()) {
      if (this.inFlight.size >= this.window || (this.repeat && this.inFlight.has(this.repeat))) return;
      if (queued.edit === this.held) return;
      if (!this.inFlight.has(queued)) {
        if (queued.edit.takesBack && this.inFlight.size > 0) return;
        if (isRevert(queued.edit)) void this.sendRevert(queued);
        else if (!this.send(queued, this.connection)) return;
      }
      if (isRevert(queued.edit)) return;
    }
  }

  private async sendRevert(queued: QueuedEdit): Promise<void> {
    const { round } = this;
    const { id, base } = queued.edit;
    this.markSent(queued);
    try {
      const commit = await this.events.revert(queued.edit);
      if (commit) this.landed(commit);
    } catch (error) {
      const { problem } = error instanceof ProblemError ? error : problemError("unavailable", String(error));
      if (this.edits.has(id)) this.refused({ round, id, problem }, base);
    }
    this.pump();
    this.events.changed();
  }

  /** False if the edit has to wait for earlier ones, or for its entity. */
  private send(queued: QueuedEdit, { welcome, send }: OpenConnection): boolean {
    const { edit } = queued;
    const { id, base, message, overwrite, run } = edit;
    const carrying = (ops: SocketOp[]): ClientMessage => ({
      type: "commit",
      round: this.round,
      commit: { id, base, message, overwrite, ops },
      run,
    });

    // The server could not tell which commit these were, so they are refused here.
    const { messageBytes, nesting } = welcome.limits;
    const plain = carrying([...edit.ops]);
    const bytes = new TextEncoder().encode(JSON.stringify(plain)).length;
    if (bytes > messageBytes || nestsDeeperThan(plain, nesting)) {
      const limit = bytes > messageBytes ? say("bytes", { n: messageBytes }) : say("nesting", { n: nesting });
      this.refuse(queued, problemError("too-large", say("pastLimit", { Limit: limit })).problem);
      return true;
    }

    const replica = this.replicas.find(keysOf(edit)[0]);
    // Without its document, typing would replace the text.
    if (edit.typing && !replica && queued.borrowing !== "answered") {
      if (!queued.borrowing) this.borrow(queued);
      return false;
    }
    const document = replica?.document;
    const merges =
      document?.takes(edit) && bytes * UPDATE_GROWTH <= messageBytes && !(edit.typing && replica?.unsets(edit));
    if (merges && !replica?.readyFor(edit)) return false;
    this.repeat = queued.unanswered && merges ? queued : undefined;
    this.markSent(queued);
    send(document && merges ? carrying([document.write(edit, welcome.clientId)]) : plain);
    return true;
  }

  private markSent(queued: QueuedEdit): void {
    if (!queued.sent) this.version++;
    queued.sent = true;
    queued.unanswered = true;
    this.inFlight.add(queued);
  }

  private borrow(queued: QueuedEdit): void {
    queued.borrowing = "asked";
    this.replicas.borrow(keysOf(queued.edit)[0], (problem) => {
      queued.borrowing = "answered";
      // An entity that is not found is for the server to explain.
      if (problem && problem.code !== "not-found" && this.edits.has(queued.edit.id)) this.refuse(queued, problem);
    });
  }

  /** Whether an undo of it waits, and no redo of that. */
  private isUndone({ edit: { id } }: QueuedEdit): boolean {
    return [...this.takingBack].some((other) => other.edit.takesBack?.ids.includes(id) && !this.isUndone(other));
  }

  private newRound(): void {
    this.round++;
    this.inFlight.clear();
    this.replicas.discardDrafts();
  }

  private remove(queued: QueuedEdit, landed: boolean): void {
    if (queued.edit === this.held) this.held = undefined;
    this.edits.delete(queued.edit.id);
    this.takingBack.delete(queued);
    this.inFlight.delete(queued);
    this.version++;
    this.replicas.editEnded(queued.edit, landed);
  }

  private refuse(queued: QueuedEdit, problem: Problem): void {
    this.remove(queued, false);
    const error = this.errorFor(queued.edit, problem, queued.unanswered, this.isUndone(queued));
    this.events.ended(queued.edit, error);
    queued.reject(error);
    // Later, since the listener may edit. An undo or a revert answers only its caller.
    if (problem !== CANCELLED && !queued.edit.takesBack) queueMicrotask(() => this.events.refused(error));
  }

  private errorFor(edit: Intent, problem: Problem, mayHaveLanded: boolean, undone = false): EditError {
    return new EditError(problem, edit, mayHaveLanded, () => this.events.again(edit), undone);
  }
}

function nestsDeeperThan(value: unknown, levels: number): boolean {
  if (typeof value !== "object" || value === null) return false;
  return levels === 0 || Object.values(value).some((inner) => nestsDeeperThan(inner, levels - 1));
}
