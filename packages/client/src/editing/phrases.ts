import {
  type Commit,
  MAX_UNSAVED_TEXT,
  PHRASE_LONGEST_MS,
  PHRASE_PAUSE_MS,
  RUN_PAUSE_MS,
  type UnsavedText,
} from "#protocol";
import { type Intent, keysOf } from "./edit.ts";
import type { EditQueue } from "./edit-queue.ts";
import type { Replicas } from "./replicas.ts";
import { joinTyping } from "./typing.ts";

/** Colleagues are told of the unsaved text at most this often. */
const SHOW_GAP_MS = 30;

type Timer = ReturnType<typeof setTimeout>;

interface TypingSession {
  readonly queue: EditQueue;
  readonly replicas: Replicas;
  announce(): void;
  showTyping(text: UnsavedText | undefined): void;
}

/**
 * Cuts this client's typing into phrases and runs. The open phrase is the last edit of the queue, which holds it back
 * while keystrokes join it. So it shows, is stored and comes back like any other edit.
 */
export class Phrases {
  /** The last phrase of the run that a keystroke may continue, and the time of its last key. */
  private last?: { readonly edit: Intent; readonly time: number };
  private pause?: Timer;
  private longest?: Timer;
  /** The last phrase, until it has landed or come back. */
  private unsaved?: Intent;
  private shown?: UnsavedText;
  private gap?: Timer;

  constructor(private readonly session: TypingSession) {}

  /** The keystroke as a phrase of its run: a new one, or under the id of the open one, which it then replaces. */
  take(keystroke: Intent): Intent {
    const phrase = this.phraseWith(keystroke);
    if (phrase.id === keystroke.id) {
      this.send();
      this.longest = setTimeout(() => this.sendAndTell(), PHRASE_LONGEST_MS);
    }
    clearTimeout(this.pause);
    this.pause = setTimeout(() => this.sendAndTell(), PHRASE_PAUSE_MS);
    this.last = { edit: phrase, time: Date.now() };
    this.unsaved = phrase;
    return phrase;
  }

  /** Lets the open phrase go. The run goes on. */
  send(): void {
    clearTimeout(this.pause);
    clearTimeout(this.longest);
    this.session.queue.release();
  }

  endRun(): void {
    this.last = undefined;
    this.send();
  }

  /** Whoever waits for a keystroke's commit types no further meanwhile, so its phrase goes at once. */
  sentWhenAwaited(outcome: Promise<Commit>): Promise<Commit> {
    const { id } = this.session.queue.held ?? {};
    return Hurrying.of(outcome, () => id !== undefined && this.session.queue.held?.id === id && this.sendAndTell());
  }

  /** Brings what colleagues see in line with the queue. */
  show(): void {
    if (this.gap) return;
    const text = this.unsavedText();
    if (JSON.stringify(text) === JSON.stringify(this.shown)) return;
    this.shown = text;
    this.session.showTyping(text);
    this.gap = setTimeout(() => {
      this.gap = undefined;
      this.show();
    }, SHOW_GAP_MS);
  }

  /** A new connection shows nothing yet. */
  forgetShown(): void {
    this.shown = undefined;
  }

  private unsavedText(): UnsavedText | undefined {
    const { unsaved, session } = this;
    if (!unsaved?.typing || !session.queue.outcomeOf(unsaved.id)) return undefined;
    const [key] = keysOf(unsaved);
    const { attribute } = unsaved.typing;
    const text = session.replicas.find(key)?.shown?.attributes[attribute];
    return typeof text === "string" && text.length <= MAX_UNSAVED_TEXT ? { key, attribute, text } : undefined;
  }

  private sendAndTell(): void {
    this.send();
    this.session.announce();
  }

  private phraseWith(keystroke: Intent): Intent {
    const { edit, time = 0 } = this.last ?? {};
    const joined =
      edit?.typing &&
      keystroke.typing &&
      Date.now() - time <= RUN_PAUSE_MS &&
      keysOf(edit)[0] === keysOf(keystroke)[0] &&
      joinTyping(edit.typing, keystroke.typing);
    if (!edit || !joined) return { ...keystroke, run: keystroke.id };
    const isOpen = this.session.queue.held === edit && edit.message === keystroke.message;
    return isOpen ? { ...edit, ops: keystroke.ops, typing: joined } : { ...keystroke, run: edit.run };
  }
}

/** A promise that tells when someone waits for its value. Only of a subclass does `await` call `then`. */
class Hurrying<Value> extends Promise<Value> {
  static override readonly [Symbol.species] = Promise;
  #hurry = (): unknown => undefined;

  static of<Value>(outcome: Promise<Value>, hurry: () => unknown): Promise<Value> {
    const promise = new Hurrying<Value>((resolve, reject) => outcome.then(resolve, reject));
    promise.#hurry = hurry;
    // As for any edit, an application may listen for `refused` instead.
    Promise.prototype.then.call(promise, undefined, () => {});
    return promise;
  }

  // biome-ignore lint/suspicious/noThenProperty: it is a promise.
  override then<Fulfilled = Value, Rejected = never>(
    fulfilled?: ((value: Value) => Fulfilled | PromiseLike<Fulfilled>) | null,
    rejected?: ((reason: unknown) => Rejected | PromiseLike<Rejected>) | null,
  ): Promise<Fulfilled | Rejected> {
    const next = super.then(fulfilled, rejected);
    if (fulfilled) {
      this.#hurry();
      return next;
    }
    // `catch` alone waits for nothing, but what it gives may be awaited.
    return Hurrying.of(next, this.#hurry);
  }
}
