import { type Commit, type Op, ProblemError, type RevertRequest } from "#protocol";
import type { Intent } from "./edit.ts";
import { newGlobalId } from "./global-id.ts";
import type { Http } from "./http.ts";
import type { Session } from "./session.ts";
import { spliceBetween, spliced, TextMapping, type Typing } from "./typing.ts";

/** The oldest steps past this many are forgotten. */
const MAX_STEPS = 200;
/** A longer pause in typing starts another step. */
const PAUSE_MS = 1000;
/** These may pass, so the step stays for another try. */
const PASSING = new Set(["unavailable", "rate-limited", "locked", "unauthorized", "archived", "storage-full"]);

export type RevertOptions = Pick<RevertRequest, "id" | "message" | "acceptErrors">;

export interface Undoing {
  readonly canUndo: boolean;
  readonly canRedo: boolean;
  /** Takes back this client's last edit, or run of typing. Undefined if there is none. */
  undo(): Promise<Commit | undefined>;
  /** Takes back the last undo, unless an edit was made since. */
  redo(): Promise<Commit | undefined>;
  /** Takes back anyone's commit, as a new one. It counts as an edit of this client, which can be undone. */
  revert(revision: number, options?: RevertOptions): Promise<Commit>;
}

interface Keystroke {
  readonly typing: Typing;
  readonly landing: Promise<Commit>;
}

/** One commit. `id` is that of its revert, so that a second try lands once. */
interface CommitStep {
  readonly landing: Promise<Commit>;
  readonly id: string;
}

interface TypingStep {
  readonly key: string;
  readonly attribute: string;
  /** The attribute had no value before. */
  readonly wasUnset: boolean;
  keystrokes: Keystroke[];
  /** When the last was made; undefined once nothing may join them. */
  time?: number;
}

type Step = CommitStep | TypingStep;

/**
 * The steps that this client can undo and redo. The server reverts a commit. Typing is undone by typing, so that it
 * merges with what others wrote in the same text.
 */
export class UndoStack {
  private readonly done: Step[] = [];
  private readonly undone: Step[] = [];
  private turn: Promise<unknown> = Promise.resolve();
  private waiting = 0;
  private edits = 0;
  private told = { canUndo: false, canRedo: false };

  constructor(
    private readonly session: Session,
    private readonly http: Http,
  ) {
    session.onEdit = (edit, landing, wasUnset) => this.record(edit, landing, wasUnset);
  }

  get canUndo(): boolean {
    return this.done.length > 0;
  }

  get canRedo(): boolean {
    return this.undone.length > 0;
  }

  undo(): Promise<Commit | undefined> {
    return this.inTurn(() => this.takeBack(this.done, this.undone, "Undo"));
  }

  redo(): Promise<Commit | undefined> {
    return this.inTurn(() => this.takeBack(this.undone, this.done, "Redo"));
  }

  async revert(revision: number, options: RevertOptions = {}): Promise<Commit> {
    const commit = await this.ask(revision, options);
    this.add(this.stepOf(Promise.resolve(commit)));
    return commit;
  }

  private record({ ops, typing }: Intent, landing: Promise<Commit>, wasUnset: boolean): void {
    const [op] = ops;
    if (ops.every((each) => each.op === "lock" || each.op === "unlock")) return;
    if (!typing || op.op !== "set") {
      const step = this.stepOf(landing);
      this.add(step);
      landing.then(
        ({ changes }) => changes.length === 0 && this.forget(step),
        () => this.forget(step),
      );
      return;
    }
    const last = this.done.at(-1);
    const joins = last && "keystrokes" in last && last.key === op.id && continues(last, typing);
    const step: TypingStep = joins ? last : { key: op.id, attribute: typing.attribute, wasUnset, keystrokes: [] };
    step.keystrokes.push({ typing, landing });
    step.time = Date.now();
    if (!joins) this.add(step);
    landing.catch(() => {
      step.keystrokes = step.keystrokes.filter((keystroke) => keystroke.landing !== landing);
      if (step.keystrokes.length === 0) this.forget(step);
    });
  }

  private async takeBack(from: Step[], to: Step[], verb: string): Promise<Commit | undefined> {
    const { edits } = this;
    for (;;) {
      const position = from.length - 1;
      const step = from.pop();
      if (!step) return undefined;
      const end = to.length;
      const earlier = this.done.at(-1);
      if (earlier && "keystrokes" in earlier) earlier.time = undefined;
      try {
        const [commit, inverse] = await ("keystrokes" in step ? this.retype(step, verb) : this.reverse(step, verb));
        if (!inverse) continue;
        // An edit made meanwhile has ended what could be redone, and stays the last thing done.
        if (this.edits === edits || to === this.done) to.splice(end, 0, inverse);
        return commit;
      } catch (error) {
        const code = error instanceof ProblemError ? error.problem.code : "";
        if (code === "nothing-to-revert") continue;
        if (PASSING.has(code)) from.splice(position, 0, step);
        throw error;
      } finally {
        this.tell();
      }
    }
  }

  private async reverse({ landing, id }: CommitStep, verb: string): Promise<[Commit?, Step?]> {
    const landed = await landing.catch(() => undefined);
    if (!landed) return [];
    const commit = await this.ask(landed.revision, { id, message: verb });
    return [commit, this.stepOf(Promise.resolve(commit))];
  }

  private async retype(step: TypingStep, message: string): Promise<[Commit?, Step?]> {
    const { replicas } = this.session;
    const { key, attribute, wasUnset } = step;
    await Promise.allSettled(step.keystrokes.map(({ landing }) => landing));
    if (step.keystrokes.length === 0) return [];
    const wasLoaded = replicas.get(key) !== undefined;
    if (!wasLoaded) await replicas.load(key);
    try {
      const value = replicas.get(key)?.attributes[attribute];
      const current = typeof value === "string" ? value : "";
      const typings = step.keystrokes.map(({ typing }) => typing);
      const before = typings.reduce((_, each) => spliced(each.before, each), "");
      const typing: Typing = { attribute, before, ...spliceBetween(before, typings[0].before) };
      const text = new TextMapping().map(typing, current).reduce(spliced, current);
      if (text === current) return [];
      const unsets = wasUnset && text === "";
      const op: Op = { op: "set", id: key, attribute, value: unsets ? null : text };
      const landing = this.session.edit({ ops: [op], message, undoing: true, ...(!unsets && { typing }) });
      const commit = await landing;
      const made = { attribute, before: current, ...spliceBetween(current, text) };
      return [commit, { key, attribute, wasUnset: value === null, keystrokes: [{ typing: made, landing }] }];
    } finally {
      if (!wasLoaded) replicas.release(key);
    }
  }

  /** Resolves once the loaded entities show the revert. */
  private async ask(revision: number, options: RevertOptions): Promise<Commit> {
    const { session } = this;
    await session.settled();
    if (session.ended) throw new ProblemError(session.ended);
    const json = { ...options, application: session.application };
    const commit = await this.http.json<Commit>("POST", `/commits/${revision}/revert`, { json });
    if (session.revision < commit.revision) await session.settled();
    return commit;
  }

  private stepOf(landing: Promise<Commit>): CommitStep {
    return { landing, id: `undo-${newGlobalId(this.session.random)}` };
  }

  private add(step: Step): void {
    this.edits++;
    if (this.done.push(step) > MAX_STEPS) this.done.shift();
    this.undone.length = 0;
    this.tell();
  }

  private forget(step: Step): void {
    if (this.done.includes(step)) this.done.splice(this.done.indexOf(step), 1);
    this.tell();
  }

  private tell(): void {
    const { canUndo, canRedo } = this;
    if (canUndo === this.told.canUndo && canRedo === this.told.canRedo) return;
    this.told = { canUndo, canRedo };
    this.session.events.emit("undoable", this.told);
  }

  private inTurn<T>(action: () => Promise<T>): Promise<T> {
    // At once if it can, so that an edit made right after the call is not the one taken back.
    const result = this.waiting++ === 0 ? action() : this.turn.then(action);
    const leave = (): number => this.waiting--;
    this.turn = result.then(leave, leave);
    return result;
  }
}

/** Whether a keystroke follows the last at once, at the same place of a text that no one else changed between. */
function continues({ keystrokes, attribute, time }: TypingStep, next: Typing): boolean {
  const last = keystrokes.at(-1)?.typing;
  if (!last || time === undefined || Date.now() - time > PAUSE_MS || attribute !== next.attribute) return false;
  const caret = last.index + last.insert.length;
  return next.before === spliced(last.before, last) && next.index <= caret && caret <= next.index + next.delete;
}
