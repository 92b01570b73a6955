import type { Catalogue } from "./catalogue.ts";
import { type Pattern, patternsOf, type Slot } from "./patterns.ts";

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
/** For each word of prose or colon in a value that opens a message, which could otherwise swallow all that precedes it. */
const SWALLOWED_WORD_COST = 3;
/** For a rare reading: users' own sentences, an empty value, or a suffix that opens with no space or mark. */
const DOUBT_COST = 0.5;
/** A joining word alone, as in "A and B", makes no message. */
const MIN_SCORE = 3.5;
/** Among equal readings, the one of fewer messages wins. */
const MESSAGE_COST = 0.3;
/** Users' own sentences count almost as a catalogue's letters do, so a phrase of ours in them gains nothing. */
const VERBATIM_SHARE = 0.97;
/** A text that takes more steps, is longer or is nested deeper stays English. */
const MAX_STEPS = 300_000;
const MAX_LENGTH = 10_000;
/** Each item of a list lies inside the one before it, and the call stack has an end. */
const MAX_DEPTH = 200;
/** Stands for users' sentences during a search. Their last characters stay, since a message of ours may follow them. */
const GAP = "\uE000";
const KEPT_END = 80;
const WORDS = /[a-z]+/g;
/** Users' text, in single quotes with inner ones doubled and perhaps cut short, or as a JSON string. */
const QUOTED = /(?<![\w'])'(?:[^'…]|''|…(?![:,.)]? |[.)]?$))*(?:'(?!\w)|…)|(?<![\w"])"(?:[^"\\]|\\.)*"(?!\w)/g;
const PROSE = /(?<= )[a-z]{2,}\b|:(?= |$)/g;
const WORD_CHARACTER = /\w/;

/**
 * Finds the code and parameters of an English message. Messages travel and are stored as English text, which the hash
 * chain fixes for good, so this is what lets a commit of any age be read in another language.
 */
export class Recogniser {
  private readonly byWord = new Map<string, Pattern[]>();
  private readonly wordless: Pattern[] = [];

  constructor(
    entries: Iterable<[code: string, entry: Catalogue[string]]>,
    private readonly minScore = MIN_SCORE,
  ) {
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
    const search = (each: string): Message | undefined => new Search(each, candidates).whole(this.minScore);
    return withoutVerbatim(text, candidates, search) ?? search(text);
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

/**
 * Searching users' sentences costs the cube of their length, and an IDS file's instructions stand in thousands of
 * findings. So most of them is left out of the search, and put back if the gap falls in a verbatim parameter.
 */
function withoutVerbatim(
  text: string,
  candidates: readonly Pattern[],
  search: (text: string) => Message | undefined,
): Message | undefined {
  const patterns = candidates.filter(({ slots }) => slots.at(-1)?.holds === "verbatim");
  if (patterns.length === 0 || text.includes(GAP)) return undefined;
  const unquoted = text.replace(QUOTED, (quoted) => "_".repeat(quoted.length));
  const end = text.indexOf(" ", text.length - KEPT_END);
  for (const { literals } of patterns) {
    const start = endOf(literals, unquoted, 0);
    // A second message of the kind is no part of the first one's sentences.
    if (start < 0 || end <= start || endOf(literals.slice(0, -2), unquoted, start) >= 0) continue;
    const message = search(text.slice(0, start) + GAP + text.slice(end));
    const whole = message && withGapFilled(message, text.slice(start, end));
    if (whole) return whole;
  }
  return undefined;
}

/** Where the last of the literals ends, if they follow one another in the text. Otherwise -1. */
function endOf(literals: readonly string[], text: string, start: number): number {
  return literals.reduce((from, literal) => {
    const at = from < 0 ? -1 : text.indexOf(literal, from);
    return at < 0 ? -1 : at + literal.length;
  }, start);
}

function withGapFilled({ code, parameters }: Message, words: string): Message | undefined {
  for (const [name, value] of Object.entries(parameters)) {
    const isGap = typeof value === "string" && name.endsWith("Verbatim") && value.startsWith(GAP);
    const filled = isGap ? words + value.slice(GAP.length) : typeof value === "object" && withGapFilled(value, words);
    if (filled) return { code, parameters: { ...parameters, [name]: filled } };
  }
  return undefined;
}

const spanOf = (start: number, end: number): number => start * (MAX_LENGTH + 1) + end;

class Search {
  private readonly known = new Map<number, Match | undefined>();
  /** For each place between two characters, the number of the quotation that it lies in, or 0. */
  private readonly quotation: Uint16Array;
  /** The text with its quotations blanked. */
  private readonly unquoted: string;
  private readonly filled = new Map<Slot, Map<number, Filled | undefined>>();
  private steps = 0;
  private depth = 0;

  constructor(
    private readonly text: string,
    private readonly candidates: readonly Pattern[],
  ) {
    this.quotation = new Uint16Array(text.length + 1);
    this.unquoted = text.replace(QUOTED, (quoted, at: number) => {
      this.quotation.fill(at + 1, at + 1, at + quoted.length);
      return "_".repeat(quoted.length);
    });
  }

  whole(minScore: number): Message | undefined {
    const match = this.best(0, this.text.length);
    return match && match.score > minScore && this.steps < MAX_STEPS ? match.message : undefined;
  }

  private best(start: number, end: number): Match | undefined {
    const { known } = this;
    const span = spanOf(start, end);
    if (known.has(span)) return known.get(span);
    if (this.depth >= MAX_DEPTH) this.steps = MAX_STEPS;
    if (this.steps >= MAX_STEPS) return undefined;
    this.depth++;
    // A message never consists of itself.
    known.set(span, undefined);
    let best: Match | undefined;
    for (const pattern of this.candidates) {
      const { literals, code, chosen, weight } = pattern;
      if (!this.mayFit(literals, start, end)) continue;
      const filled = this.fill(pattern, 0, start + literals[0].length, end, this.quotation[start]);
      if (!filled) continue;
      const score = filled.score + weight - MESSAGE_COST;
      if (!best || score > best.score) best = { message: { code, parameters: { ...chosen, ...filled.values } }, score };
    }
    this.depth--;
    known.set(span, best);
    return best;
  }

  /** Whether the literals stand in the span in their order. Most patterns fail here, before any slot is tried. */
  private mayFit(literals: readonly string[], start: number, end: number): boolean {
    const last = literals[literals.length - 1];
    if (!this.opensWith(literals[0], start)) return false;
    if (literals.length === 1) return end - start === last.length;
    let at = start + literals[0].length;
    for (const literal of literals.slice(1, -1)) {
      at = this.text.indexOf(literal, at);
      if (at < 0) return false;
      at += literal.length;
    }
    return at + last.length <= end && this.text.endsWith(last, end);
  }

  /** A clause gets a capital where it starts a sentence, and a sentence loses it inside another. */
  private opensWith(literal: string, start: number): boolean {
    const { text } = this;
    if (text.startsWith(literal, start)) return true;
    const isCapital = text[start] !== text[start]?.toLowerCase();
    // After a colon or a word, a capital starts a name such as `Material`.
    if (isCapital && start > 0 && !/[.?!] $|\n$/.test(text.slice(Math.max(0, start - 2), start))) return false;
    return (
      text.charAt(start).toLowerCase() === literal[0].toLowerCase() && text.startsWith(literal.slice(1), start + 1)
    );
  }

  /**
   * The best values for the slots from `at` on, if the rest of the pattern spans `start` to `end`. A slot ends in no
   * quotation but the one that the pattern lies `within`, unless the pattern has quotes of its own.
   */
  private fill(pattern: Pattern, at: number, start: number, end: number, within: number): Filled | undefined {
    const { literals, slots } = pattern;
    if (at === slots.length) return start === end ? { values: {}, score: 0 } : undefined;
    const next = literals[at + 1];
    const last = end - next.length;
    let best: Filled | undefined;
    let stop = at === slots.length - 1 ? last : this.text.indexOf(next, start);
    for (; stop >= start && stop <= last; stop = this.nextStop(next, stop)) {
      if (this.quotation[stop] !== within && !pattern.hasQuotes) continue;
      if (next === "" && at < slots.length - 1 && stop > start && stop < end && !this.startsPart(pattern, at + 1, stop))
        continue;
      if (at === 0 && pattern.weight === 0 && next === " " && !this.endsPart(slots[0], start, stop)) continue;
      if (this.steps++ >= MAX_STEPS) break;
      const rest = this.fillOnce(pattern, at + 1, stop + next.length, end, within);
      const here = rest && this.value(pattern, at, start, stop);
      if (!here || !rest || (best && best.score >= here.score + rest.score)) continue;
      best = { values: { ...here.values, ...rest.values }, score: here.score + rest.score };
    }
    return best;
  }

  private fillOnce(pattern: Pattern, at: number, start: number, end: number, within: number): Filled | undefined {
    if (at >= pattern.slots.length - 1) return this.fill(pattern, at, start, end, within);
    const known = this.filled.get(pattern.slots[at]) ?? new Map<number, Filled | undefined>();
    this.filled.set(pattern.slots[at], known);
    const span = spanOf(start, end);
    if (!known.has(span)) known.set(span, this.fill(pattern, at, start, end, within));
    return known.get(span);
  }

  private nextStop(literal: string, stop: number): number {
    return literal ? this.text.indexOf(literal, stop + 1) : stop + 1;
  }

  /** Where only a space joins two parts, the first is a name, or ends with a mark. Trying every space costs n³. */
  private endsPart({ holds }: Slot, start: number, end: number): boolean {
    return holds === "data" ? this.proseIn(start, end) === 0 : !/[a-z,]/.test(this.text[end - 1]);
  }

  /** Where nothing parts two slots, a message in the second is empty, or starts as one of the candidates does. */
  private startsPart({ literals, slots }: Pattern, slot: number, at: number): boolean {
    if (WORD_CHARACTER.test(this.text[at - 1]) && WORD_CHARACTER.test(this.text[at])) return false;
    const following = literals.slice(slot + 1).find(Boolean);
    if (slots[slot].holds !== "message" || (following && this.text.startsWith(following, at))) return true;
    return this.candidates.some(({ literals: [first] }) => first && this.opensWith(first, at));
  }

  private proseIn(start: number, end: number): number {
    return this.unquoted.slice(start, end).match(PROSE)?.length ?? 0;
  }

  private value({ literals, slots, letters }: Pattern, at: number, start: number, end: number): Filled | undefined {
    const { name, holds } = slots[at];
    const text = this.text.slice(start, end);
    if (holds === "verbatim") {
      const explained = text.replace(/[^a-zA-Z]|[A-Z]{2,}/g, "").length;
      return { values: { [name]: text }, score: explained * VERBATIM_SHARE - DOUBT_COST };
    }
    if (holds === "data") {
      const swallowed = at === 0 && literals[0] === "" ? this.proseIn(start, end) : 0;
      return { values: { [name]: text }, score: text === "" ? -DOUBT_COST : -swallowed * SWALLOWED_WORD_COST };
    }
    if (holds === "number") {
      return /^\d[\d,.]*$/.test(text) ? { values: { [name]: Number(text.replaceAll(",", "")) }, score: 0 } : undefined;
    }
    const isSuffix = literals[at] === "" ? at > 0 : !literals[at].endsWith(" ");
    if (text === "") return { values: { [name]: "" }, score: isSuffix ? 0 : -DOUBT_COST };
    const inner = this.best(start, end);
    // Names and numbers stand in for a message at no cost.
    const isPlain = (at === 0 || literals[at] !== "") && !/^[a-z ]/.test(text) && this.proseIn(start, end) === 0;
    const asItIs = letters > 0 ? { values: { [name]: text }, score: isPlain ? 0 : -UNKNOWN_COST } : undefined;
    if (!inner || (asItIs && asItIs.score > inner.score)) return asItIs;
    const doubt = isSuffix && WORD_CHARACTER.test(text[0]) ? DOUBT_COST : 0;
    return { values: { [name]: inner.message }, score: inner.score - doubt };
  }
}

interface Filled {
  readonly values: Message["parameters"];
  readonly score: number;
}
