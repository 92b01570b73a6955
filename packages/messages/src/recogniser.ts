import type { Catalogue } from "./catalogue.ts";
import { type Pattern, patternsOf } from "./patterns.ts";

/** A message as its code and parameters. A parameter may be a message itself. */
export interface Message {
  readonly code: string;
  readonly parameters: Readonly<Record<string, string | number | Message>>;
}

/** The reading with the most letters of the catalogues wins, so users' text is not taken for a message. */
interface Match {
  readonly message: Message;
  readonly score: number;
}

/** In letters. A reading pays this for a message inside it that no catalogue has, such as a library's. */
const UNKNOWN_COST = 8;
/** A value that ends inside quotes was more likely cut out of a user's text. */
const OPEN_QUOTE_COST = 0.4;
/** Among equal readings, the one of fewer messages wins. */
const MESSAGE_COST = 0.01;
/** A text that takes more steps, or is longer, stays English. */
const MAX_STEPS = 100_000;
const MAX_LENGTH = 10_000;
const WORDS = /[a-z]+/g;

/**
 * Finds the code and parameters of an English message. Messages travel and are stored as English text, which the hash
 * chain fixes for good, so this is what lets a commit of any age be read in another language.
 */
export class Recogniser {
  private readonly byWord = new Map<string, Pattern[]>();
  private readonly wordless: Pattern[] = [];

  constructor(entries: Iterable<[code: string, entry: Catalogue[string]]>) {
    for (const pattern of [...entries].flatMap(([code, entry]) => patternsOf(code, entry))) {
      const word = longestWholeWord(pattern);
      if (word) this.byWord.set(word, [...(this.byWord.get(word) ?? []), pattern]);
      else this.wordless.push(pattern);
    }
  }

  recognise(text: string): Message | undefined {
    if (text.length > MAX_LENGTH) return undefined;
    const small = text.toLowerCase();
    const candidates = [...new Set(small.match(WORDS))]
      .flatMap((word) => this.byWord.get(word) ?? [])
      .concat(this.wordless)
      .filter(({ literals }) => literals.every((literal) => small.includes(literal.toLowerCase())));
    return new Search(text, candidates).whole();
  }
}

/** A word that touches a slot may run on into its value, and then is no word of the text. */
function longestWholeWord({ literals }: Pattern): string | undefined {
  const words =
    literals
      .join("0")
      .toLowerCase()
      .match(/(?<![a-z0])[a-z]+(?![a-z0])/g) ?? [];
  return words.sort((a, b) => b.length - a.length)[0];
}

const isQuoteOpen = (text: string): boolean => (text.match(/['"]/g)?.length ?? 0) % 2 === 1;

class Search {
  private readonly known = new Map<number, Match | undefined>();
  private steps = 0;

  constructor(
    private readonly text: string,
    private readonly candidates: readonly Pattern[],
  ) {}

  whole(): Message | undefined {
    const match = this.best(0, this.text.length);
    return match && match.score > 0 && this.steps < MAX_STEPS ? match.message : undefined;
  }

  private best(start: number, end: number): Match | undefined {
    const { known } = this;
    const span = start * (MAX_LENGTH + 1) + end;
    if (known.has(span)) return known.get(span);
    // A message never consists of itself.
    known.set(span, undefined);
    let best: Match | undefined;
    for (const pattern of this.candidates) {
      const { literals, code, chosen, weight } = pattern;
      const filled = this.opensWith(literals[0], start) && this.fill(pattern, 0, start + literals[0].length, end);
      if (!filled) continue;
      const score = filled.score + weight - MESSAGE_COST;
      if (!best || score > best.score) best = { message: { code, parameters: { ...chosen, ...filled.values } }, score };
    }
    known.set(span, best);
    return best;
  }

  /** A clause gets a capital where it starts a sentence, and a sentence loses it inside another. */
  private opensWith(literal: string, start: number): boolean {
    const { text } = this;
    if (literal === "") return true;
    return (
      text.charAt(start).toLowerCase() === literal[0].toLowerCase() && text.startsWith(literal.slice(1), start + 1)
    );
  }

  /** The best values for the slots from `at` on, if the rest of the pattern spans `start` to `end`. */
  private fill(pattern: Pattern, at: number, start: number, end: number): Filled | undefined {
    const { literals, slots } = pattern;
    if (at === slots.length) return start === end ? { values: {}, score: 0 } : undefined;
    const next = literals[at + 1];
    const last = end - next.length;
    let best: Filled | undefined;
    if (at === slots.length - 1 && !this.text.endsWith(next, end)) return undefined;
    let stop = at === slots.length - 1 ? last : this.text.indexOf(next, start);
    for (; stop >= start && stop <= last && this.steps++ < MAX_STEPS; stop = this.nextStop(next, stop)) {
      const here = this.value(pattern, at, start, stop);
      const rest = here && this.fill(pattern, at + 1, stop + next.length, end);
      if (!here || !rest || (best && best.score >= here.score + rest.score)) continue;
      best = { values: { ...here.values, ...rest.values }, score: here.score + rest.score };
    }
    return best;
  }

  private nextStop(literal: string, stop: number): number {
    return literal ? this.text.indexOf(literal, stop + 1) : stop + 1;
  }

  private value({ slots, letters }: Pattern, at: number, start: number, end: number): Filled | undefined {
    const { name, holds } = slots[at];
    const text = this.text.slice(start, end);
    if (holds === "data") return { values: { [name]: text }, score: isQuoteOpen(text) ? -OPEN_QUOTE_COST : 0 };
    if (holds === "number") {
      return /^\d[\d,.]*$/.test(text) ? { values: { [name]: Number(text.replaceAll(",", "")) }, score: 0 } : undefined;
    }
    if (text === "") return { values: { [name]: "" }, score: 0 };
    const inner = this.best(start, end);
    if (inner) return { values: { [name]: inner.message }, score: inner.score };
    return letters > 0 ? { values: { [name]: text }, score: -UNKNOWN_COST } : undefined;
  }
}

interface Filled {
  readonly values: Message["parameters"];
  readonly score: number;
}
