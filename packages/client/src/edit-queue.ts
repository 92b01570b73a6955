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

interface Held {
  readonly edit: Intent;
  readonly landing: Promise<Commit>;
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

interface Line {
  readonly welcome: ServerMessage<"welcome">;
  send(message: ClientMessage): void;
}

interface QueueEvents {
  refused(error: EditError): void;
  /** A held edit landed, or came back. */
  ended(edit: Intent, outcome: Commit | EditError): void;
  /** A held undo has learnt the revision that it takes back. */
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
  private readonly held = new Map<string, Held>();
  private readonly takingBack = new Set<Held>();
  private readonly inFlight = new Set<Held>();
  /** A commit whose earlier copy may still land, with other Yjs bytes: nothing may be built on this copy. */
  private repeat?: Held;
  private round = 0;
  private window = WINDOW;
  private line?: Line;
  private wait?: ReturnType<typeof setTimeout>;
  private ended?: Problem;

  constructor(
    private readonly replicas: Replicas,
    private readonly events: QueueEvents,
  ) {}

  get size(): number {
    return this.held.size;
  }

  get actions(): PendingAction[] {
    return byAction(this.held.values()).map(describeAction);
  }

  landingOf(id: string): Promise<Commit> | undefined {
    return this.held.get(id)?.landing;
  }

  isUnsent(id: string): boolean {
    return this.held.get(id)?.sent === false;
  }

  /** `unanswered` says that an earlier client may have sent it. */
  add(edit: Intent, unanswered = false): Promise<Commit> {
    if (this.ended) return this.giveBack(edit, this.ended);
    let settle!: Pick<Held, "resolve" | "reject">;
    const landing = new Promise<Commit>((resolve, reject) => {
      settle = { resolve, reject };
    });
    // An application may listen for `refused` instead, so an ignored promise is no fault.
    landing.catch(() => {});
    const held = { edit, landing, ...settle, unanswered, sent: unanswered, reloads: 0 };
    this.held.set(edit.id, held);
    if (edit.takesBack) this.takingBack.add(held);
    this.version++;
    this.replicas.editMade(edit);
    this.pump();
    return landing;
  }

  /** False if there is no such action, or some of it has been sent. */
  cancelAction(id: string): boolean {
    const entries = byAction(this.held.values()).find(([{ edit }]) => edit.id === id);
    if (!entries || entries.some(({ sent }) => sent)) return false;
    this.cancel(entries.map(({ edit }) => edit.id));
    return true;
  }

  /** The last goes first, so that a storage that is cut off meanwhile holds no keystroke without those before it. */
  cancel(unsent: readonly string[]): void {
    for (const id of unsent.toReversed()) {
      const held = this.held.get(id);
      if (held) this.refuse(held, CANCELLED);
    }
    this.pump();
  }

  /** Refuses an edit that was never held. */
  giveBack(edit: Intent, problem: Problem): Promise<Commit> {
    const promise = Promise.reject(this.errorFor(edit, problem, false));
    promise.catch((error) => edit.takesBack || this.events.refused(error));
    return promise;
  }

  landed(commit: Commit): void {
    const held = this.held.get(commit.id);
    if (!held) return;
    this.remove(held, true);
    this.window = Math.min(this.window + 1, WINDOW);
    // Before the edit is forgotten, so that a stored undo always has either its edit or the revision.
    for (const { edit } of this.takingBack) {
      if (!edit.takesBack?.ids.includes(commit.id)) continue;
      edit.takesBack.revision = commit.revision;
      this.events.bound(edit);
    }
    this.events.ended(held.edit, commit);
    held.resolve(commit);
  }

  refused({ round, id, problem }: Omit<ServerMessage<"refused">, "type">, revision: number): void {
    if (round !== this.round) return;
    const held = this.held.get(id);
    const replica = held && this.replicas.find(keysOf(held.edit)[0]);
    // A new epoch arrives ahead of the refusals that it causes, and takes the draft with it.
    const unexplained = held && replica?.document?.has(held.edit);
    // A write that the log did not confirm may yet land, with every commit of its batch.
    if (problem.code !== "unavailable") for (const sent of this.inFlight) sent.unanswered = false;
    this.newRound();
    // Starting small keeps a run of refusals from sending the whole queue again for each.
    this.window = 1;
    if (!held) return;
    if (problem.code === "rate-limited" || problem.code === "unavailable") {
      const resume = (): void => {
        this.resume(this.line);
        this.events.changed();
      };
      this.wait = setTimeout(resume, (problem.retryAfter ?? RETRY_SECONDS) * 1000);
    } else if (problem.code !== "stale-document" || !replica || held.reloads >= MAX_RELOADS) {
      this.refuse(held, problem);
    } else if (unexplained) {
      held.reloads++;
      this.replicas.reload(replica, revision);
    }
  }

  resume(line: Line | undefined): void {
    clearTimeout(this.wait);
    this.wait = undefined;
    this.line = line;
    this.pump();
  }

  pause(): void {
    this.resume(undefined);
    this.newRound();
  }

  end(problem: Problem): void {
    this.ended = problem;
    this.pause();
    for (const held of this.held.values()) this.refuse(held, problem);
  }

  /** Sends what can be sent, in order. */
  pump(): void {
    for (const held of this.takingBack) {
      const { takesBack } = held.edit;
      if (takesBack?.revision !== undefined || takesBack?.ids.some((id) => this.held.has(id))) continue;
      this.refuse(held, problemError("nothing-to-revert", "The edit that this takes back did not land").problem);
    }
    if (!this.line || this.wait) return;
    for (const held of this.held.values()) {
      if (this.inFlight.size >= this.window || (this.repeat && this.inFlight.has(this.repeat))) return;
      if (!this.inFlight.has(held)) {
        if (held.edit.takesBack && this.inFlight.size > 0) return;
        if (isRevert(held.edit)) void this.sendRevert(held);
        else if (!this.send(held, this.line)) return;
      }
      if (isRevert(held.edit)) return;
    }
  }

  private async sendRevert(held: Held): Promise<void> {
    const { round } = this;
    const { id, base } = held.edit;
    this.markSent(held);
    try {
      const commit = await this.events.revert(held.edit);
      if (commit) this.landed(commit);
    } catch (error) {
      const { problem } = error instanceof ProblemError ? error : problemError("unavailable", String(error));
      if (this.held.has(id)) this.refused({ round, id, problem }, base);
    }
    this.pump();
    this.events.changed();
  }

  /** False if the edit has to wait for earlier ones, or for its entity. */
  private send(held: Held, { welcome, send }: Line): boolean {
    const { edit } = held;
    const { id, base, message, overwrite } = edit;
    const carrying = (ops: SocketOp[]): ClientMessage => ({
      type: "commit",
      round: this.round,
      commit: { id, base, message, overwrite, ops },
    });

    // The server could not tell which commit these were, so they are refused here.
    const { messageBytes, nesting } = welcome.limits;
    const plain = carrying([...edit.ops]);
    const bytes = new TextEncoder().encode(JSON.stringify(plain)).length;
    if (bytes > messageBytes || nestsDeeperThan(plain, nesting)) {
      const limit = bytes > messageBytes ? `${messageBytes} bytes` : `${nesting} levels of nesting`;
      this.refuse(held, problemError("too-large", `The commit is past the server's limit of ${limit}`).problem);
      return true;
    }

    const replica = this.replicas.find(keysOf(edit)[0]);
    // Without its document, typing would replace the text.
    if (edit.typing && !replica && held.borrowing !== "answered") {
      if (!held.borrowing) this.borrow(held);
      return false;
    }
    const document = replica?.document;
    const merges =
      document?.takes(edit) && bytes * UPDATE_GROWTH <= messageBytes && !(edit.typing && replica?.unsets(edit));
    if (merges && !replica?.readyFor(edit)) return false;
    this.repeat = held.unanswered && merges ? held : undefined;
    this.markSent(held);
    send(document && merges ? carrying([document.write(edit, welcome.clientId)]) : plain);
    return true;
  }

  private markSent(held: Held): void {
    if (!held.sent) this.version++;
    held.sent = true;
    held.unanswered = true;
    this.inFlight.add(held);
  }

  private borrow(held: Held): void {
    held.borrowing = "asked";
    this.replicas.borrow(keysOf(held.edit)[0], (problem) => {
      held.borrowing = "answered";
      // An entity that is not found is for the server to explain.
      if (problem && problem.code !== "not-found" && this.held.has(held.edit.id)) this.refuse(held, problem);
    });
  }

  /** Whether an undo of it waits, and no redo of that. */
  private isUndone({ edit: { id } }: Held): boolean {
    return [...this.takingBack].some((other) => other.edit.takesBack?.ids.includes(id) && !this.isUndone(other));
  }

  private newRound(): void {
    this.round++;
    this.inFlight.clear();
    this.replicas.discardDrafts();
  }

  private remove(held: Held, landed: boolean): void {
    this.held.delete(held.edit.id);
    this.takingBack.delete(held);
    this.inFlight.delete(held);
    this.version++;
    this.replicas.editEnded(held.edit, landed);
  }

  private refuse(held: Held, problem: Problem): void {
    this.remove(held, false);
    const error = this.errorFor(held.edit, problem, held.unanswered, this.isUndone(held));
    this.events.ended(held.edit, error);
    held.reject(error);
    // Later, since the listener may edit. An undo or a revert answers only its caller.
    if (problem !== CANCELLED && !held.edit.takesBack) queueMicrotask(() => this.events.refused(error));
  }

  private errorFor(edit: Intent, problem: Problem, mayHaveLanded: boolean, undone = false): EditError {
    return new EditError(problem, edit, mayHaveLanded, () => this.events.again(edit), undone);
  }
}

function nestsDeeperThan(value: unknown, levels: number): boolean {
  if (typeof value !== "object" || value === null) return false;
  return levels === 0 || Object.values(value).some((inner) => nestsDeeperThan(inner, levels - 1));
}
