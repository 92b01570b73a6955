import { say as sayTitle } from "#messages/titles";
import type { Commit, Op, RevertRequest } from "#protocol";
import type { ClientEvents } from "../events.ts";
import type { Listeners } from "../listeners.ts";
import { CANCELLED, type Draft, EditError, type Intent, keyOf, type QueueOptions, type TakingBack } from "./edit.ts";
import type { EditQueue } from "./edit-queue.ts";
import type { Phrases } from "./phrases.ts";
import { inverseOf } from "./preview.ts";
import type { Replicas } from "./replicas.ts";
import { joinTyping, spliceBetween, spliced, type Typing, withoutTyping } from "./typing.ts";

/** The oldest steps past this many are forgotten. */
const MAX_STEPS = 200;
/** After an undo or a redo has ended for one of these, its step is there for another try. */
const TEMPORARY_FAILURES = new Set([
  "unavailable",
  "locked",
  "unauthorized",
  "archived",
  "storage-full",
  CANCELLED.code,
]);

/** Shared, so that the steps of several clients can be put in one order. */
let stepsMade = 0;

export type RevertOptions = Pick<RevertRequest, "id" | "message" | "acceptErrors" | "run">;

export interface UndoOptions {
  /** A step that has not been sent is taken out of the queue, and leaves no commit. Its promise rejects as `cancelled`. */
  readonly cancelUnsent?: boolean;
}

export interface Undoing {
  readonly canUndo: boolean;
  readonly canRedo: boolean;
  /** Numbers the steps that `undo` and `redo` would take. Over all a program's clients, a later step has a higher one. */
  readonly nextSteps: { readonly undo?: number; readonly redo?: number };
  /** Takes back what is now this client's last edit, or run of typing. Undefined if no commit was needed. */
  undo(options?: UndoOptions): Promise<Commit | undefined>;
  /** Takes back the last undo, unless an edit was made since. */
  redo(options?: UndoOptions): Promise<Commit | undefined>;
  /** Takes back anyone's commit, as a new one. It counts as an edit of this client, which can be undone. */
  revert(revision: number, options?: RevertOptions): Promise<Commit>;
}

/** What the undo stack uses of its session. */
interface EditingSession {
  readonly events: Listeners<ClientEvents>;
  readonly queue: EditQueue;
  readonly replicas: Replicas;
  readonly phrases: Phrases;
  edit(draft: Draft, options?: QueueOptions): Promise<Commit>;
  announce(): void;
}

interface Part {
  readonly edit: Intent;
  /** The change to the text, as it was shown. */
  readonly typing?: Typing;
  revision?: number;
}

interface Step {
  /** One edit, or the phrases of a run. Those that did not land are taken out. */
  parts: Part[];
  /** The ops that show it as taken back, until the server has done so. */
  readonly inverse: readonly Op[];
  /** It types in an attribute that had no value. */
  readonly wasUnset: boolean;
  /** The step that it undoes or redoes, and the stack that it came from. */
  tookBack?: { readonly step: Step; readonly from: Step[] };
  /** Its parts left the queue unsent, so it is redone by queueing them again. */
  readonly cancelled?: boolean;
  /** Each stack is in this order. */
  order: number;
}

/**
 * The steps that this client can undo and redo. An undo takes its step from the stack and joins the queue within the
 * call, so nothing that happens later changes what it means. The server reverts a commit. Typing is undone by typing,
 * so that it merges with what others wrote in the same text.
 */
export class UndoStack {
  private readonly done: Step[] = [];
  private readonly undone: Step[] = [];
  /** By the id of each part that is in the queue. */
  private readonly pending = new Map<string, Step>();
  /** The order of the last new edit, which ended what could be redone. */
  private lastEdit = 0;
  private told = { canUndo: false, canRedo: false };

  constructor(private readonly session: EditingSession) {}

  get canUndo(): boolean {
    return this.done.length > 0;
  }

  get canRedo(): boolean {
    return this.undone.length > 0;
  }

  get nextSteps(): Undoing["nextSteps"] {
    return { undo: this.done.at(-1)?.order, redo: this.undone.at(-1)?.order };
  }

  undo(options?: UndoOptions): Promise<Commit | undefined> {
    return this.takeBack(this.done, this.undone, "undo", options);
  }

  redo(options?: UndoOptions): Promise<Commit | undefined> {
    return this.takeBack(this.undone, this.done, "redo", options);
  }

  revert(revision: number, { id, message, acceptErrors, run }: RevertOptions = {}): Promise<Commit> {
    const takesBack: TakingBack = { kind: "revert", ids: [], revision, acceptErrors, run, about: [] };
    return this.session.edit({ ops: [], message, takesBack }, { id });
  }

  /** A new edit, before it shows. */
  record(edit: Intent): void {
    const { ops, run } = edit;
    if (ops.length > 0 && ops.every(({ op }) => op === "lock" || op === "unlock")) return;
    const last = this.done.at(-1);
    const continues = last && run !== undefined && last.parts[0].edit.run === run;
    const step = continues ? last : this.push(this.done, this.stepFor(edit));
    // The open phrase comes again with each keystroke.
    if (step.parts.at(-1)?.edit.id === edit.id) step.parts.pop();
    this.join(step, edit);
    this.lastEdit = step.order;
    this.undone.length = 0;
  }

  ended({ id, typing }: Intent, outcome: Commit | EditError): void {
    const step = this.pending.get(id);
    const part = step?.parts.find(({ edit }) => edit.id === id);
    this.pending.delete(id);
    if (!step || !part) return;
    const failed = outcome instanceof EditError;
    if (!failed) part.revision = outcome.revision;
    if (!failed && (typing || part.edit.takesBack || outcome.changes.length > 0)) return;
    step.parts = step.parts.filter((each) => each !== part);
    if (step.parts.length > 0) return;
    for (const stack of [this.done, this.undone]) if (stack.includes(step)) stack.splice(stack.indexOf(step), 1);
    if (failed && step.tookBack && TEMPORARY_FAILURES.has(outcome.code))
      this.restore(step.tookBack.step, step.tookBack.from);
  }

  tell(): void {
    const { canUndo, canRedo } = this;
    if (canUndo === this.told.canUndo && canRedo === this.told.canRedo) return;
    this.told = { canUndo, canRedo };
    this.session.events.emit("undoable", this.told);
  }

  private async takeBack(
    from: Step[],
    to: Step[],
    kind: "undo" | "redo",
    { cancelUnsent }: UndoOptions = {},
  ): Promise<Commit | undefined> {
    const step = from.pop();
    if (!step) return undefined;
    let outcome: Promise<Commit> | undefined;
    if (step.cancelled) outcome = this.queueAgain(step, to);
    else if (cancelUnsent && step.parts.every(({ edit }) => this.session.queue.isUnsent(edit.id)))
      this.cancel(step, to);
    else outcome = this.queueInverse(step, from, to, kind);
    this.session.phrases.endRun();
    this.session.announce();
    try {
      return await outcome;
    } catch (error) {
      if (error instanceof EditError && (error.code === "nothing-to-revert" || error.code === CANCELLED.code))
        return undefined;
      throw error;
    }
  }

  private cancel(step: Step, to: Step[]): void {
    const ids = step.parts.map(({ edit }) => edit.id);
    for (const id of ids) this.pending.delete(id);
    this.push(to, step.tookBack?.step ?? { ...step, cancelled: true });
    this.session.queue.cancel(ids);
  }

  private queueAgain({ parts, inverse, wasUnset }: Step, to: Step[]): Promise<Commit> | undefined {
    const step: Step = { parts: [], inverse, wasUnset, order: 0 };
    const record = (edit: Intent): void => this.join(step.parts.length > 0 ? step : this.push(to, step), edit);
    return parts.map(({ edit }) => this.session.edit(edit, { record })).at(-1);
  }

  private queueInverse(step: Step, from: Step[], to: Step[], kind: "undo" | "redo"): Promise<Commit> | undefined {
    const last = step.parts[step.parts.length - 1];
    const takesBack: TakingBack = {
      kind,
      ids: step.parts.map(({ edit }) => edit.id),
      revision: step.parts.findLast(({ revision }) => revision !== undefined)?.revision,
      about: last.edit.takesBack?.about ?? last.edit.ops,
    };
    const inverse = last.typing ? this.retyped(step, last.typing) : { draft: { ops: step.inverse }, shown: undefined };
    if (!inverse) return undefined;
    const record = (edit: Intent): void => {
      const opposite = { ...this.stepFor(edit), inverse: last.edit.ops, tookBack: { step, from } };
      this.join(this.push(to, opposite), edit, inverse.shown);
    };
    return this.session.edit(
      { ...inverse.draft, message: kind === "undo" ? sayTitle("undo") : sayTitle("redo"), takesBack },
      { record },
    );
  }

  /** The typing that takes a run back. Undefined if others have done so. */
  private retyped({ parts, wasUnset }: Step, last: Typing): { draft: Draft; shown: Typing } | undefined {
    const { edit } = parts[0];
    const { attribute } = last;
    const id = keyOf(edit.ops[0]) ?? "";
    const entity = this.session.replicas.find(id)?.shown;
    const current = entity ? String(entity.attributes[attribute] ?? "") : spliced(last.before, last);
    const text = stretchesOf(parts).reduceRight(withoutTyping, current);
    if (text === current) return undefined;
    const op: Op = { op: "set", id, attribute, value: wasUnset && text === "" ? null : text };
    const typing = { attribute, before: current, ...spliceBetween(current, text) };
    // Of an entity that is not loaded, nothing has been seen since the step.
    return { draft: { ops: [op], typing, base: entity ? undefined : edit.base }, shown: typing };
  }

  private stepFor({ ops, typing }: Intent): Step {
    const shown = (op: Op) => this.session.replicas.find(keyOf(op) ?? "")?.shown;
    const inverse = ops.flatMap((op) => {
      const entity = shown(op);
      return entity ? inverseOf(entity, op) : [];
    });
    const wasUnset = typing !== undefined && shown(ops[0])?.attributes[typing.attribute] === null;
    return { parts: [], inverse, wasUnset, order: 0 };
  }

  private join(step: Step, edit: Intent, typing = edit.typing): void {
    step.parts.push({ edit, typing });
    this.pending.set(edit.id, step);
  }

  private push(stack: Step[], step: Step): Step {
    step.order = ++stepsMade;
    if (stack.push(step) > MAX_STEPS) stack.shift();
    return step;
  }

  private restore(step: Step, stack: Step[]): void {
    if (step.parts.length === 0 || (stack === this.undone && step.order < this.lastEdit)) return;
    stack.splice(stack.findLastIndex(({ order }) => order < step.order) + 1, 0, step);
  }
}

/** A run's phrases, joined as far as no one has typed between them. */
function stretchesOf(parts: readonly Part[]): Typing[] {
  const stretches: Typing[] = [];
  for (const typing of parts.flatMap((part) => part.typing ?? [])) {
    const last = stretches.at(-1);
    const joined = last && joinTyping(last, typing);
    if (joined) stretches.pop();
    stretches.push(joined ?? typing);
  }
  return stretches;
}
