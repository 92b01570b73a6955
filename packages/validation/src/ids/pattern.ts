import { RE2JS, RE2JSException } from "re2js";
import { say } from "#messages/ids";
import { character, namedSet, SHORTHANDS, subtract } from "./character-sets.ts";
import { likelyMisreading, whyNoSuchEscape, whyNoSuchGroup, whyNoSuchRepeat } from "./perl-syntax.ts";

const MAX_LENGTH = 4000;
const MAX_DEPTH = 50;
const MAX_REPEAT = 1000;
/** A size is the number of characters, classes and operators once repeats are written out. */
const MAX_SIZE = 4000;
/** What all the patterns of a file may cost to compile, with a step of size as 1. */
const BUDGET = 200_000;
const CATEGORY_COST = 50;
const SUBTRACTION_COST = 10_000;
const CONTROLS = new Map(Object.entries({ n: 10, r: 13, t: 9 }));

export class PatternError extends Error {}

export type Pattern = (text: string) => boolean;

/** Compiles the XSD patterns of one file for RE2, which matches in time linear in the text. */
export class Patterns {
  private readonly compiled = new Map<string, Pattern>();
  private doubts = new Map<string, string>();
  private spent = 0;

  /** The patterns that likely mean something else than was meant, with the reason, since the last call. */
  takeDoubts(): Map<string, string> {
    const { doubts } = this;
    this.doubts = new Map();
    return doubts;
  }

  compile(source: string): Pattern {
    const doubt = likelyMisreading(source);
    if (doubt) this.doubts.set(source, doubt);
    const known = this.compiled.get(source);
    if (known) return known;
    if (source.length > MAX_LENGTH) throw new PatternError(say("patternLong", { max: MAX_LENGTH }));
    const { text, size } = new Translation([...source], (cost) => this.spend(cost)).whole();
    this.spend(size);
    try {
      const program = RE2JS.compile(text);
      const pattern: Pattern = (value) => program.matches(value);
      this.compiled.set(source, pattern);
      return pattern;
    } catch (error) {
      throw error instanceof RE2JSException ? new PatternError(error.message) : error;
    }
  }

  private spend(cost: number): void {
    this.spent += cost;
    if (this.spent > BUDGET) throw new PatternError(say("patternsLarge"));
  }
}

interface Piece {
  readonly text: string;
  readonly size: number;
}

class Translation {
  private at = 0;

  constructor(
    private readonly source: readonly string[],
    private readonly spend: (cost: number) => void,
  ) {}

  whole(): Piece {
    const piece = this.branches(0);
    return this.at < this.source.length ? this.fail(say("strayParenthesis")) : piece;
  }

  private branches(depth: number): Piece {
    if (depth > MAX_DEPTH) this.fail(say("groupsDeep", { max: MAX_DEPTH }));
    let text = "";
    let size = 1;
    while (this.at < this.source.length && this.source[this.at] !== ")") {
      const piece = this.take("|") ? { text: "|", size: 1 } : this.repeated(this.atom(depth));
      text += piece.text;
      size += piece.size;
      if (size > MAX_SIZE) this.fail(say("expandedLong", { max: MAX_SIZE }));
    }
    return { text, size };
  }

  private atom(depth: number): Piece {
    if (this.take("(")) {
      // Not XSD, but common, and it can mean only one thing.
      if (!this.take("?:") && this.take("?")) this.fail(whyNoSuchGroup(this.source.slice(this.at).join("")));
      const { text, size } = this.branches(depth + 1);
      return this.take(")") ? { text: `(?:${text})`, size } : this.fail(say("openParenthesis"));
    }
    if (this.take("[")) return { text: this.characterClass(), size: 1 };
    if (this.take(".")) return { text: "[^\\n\\r]", size: 1 };
    if ("?*+".includes(this.source[this.at])) this.fail(say("nothingToRepeat", { sign: this.source[this.at] }));
    const member = this.member();
    return { text: typeof member === "number" ? character(member) : `[${member}]`, size: 1 };
  }

  private repeated(atom: Piece): Piece {
    const piece = this.repeatOf(atom);
    for (const sign of "?+") if (piece && this.take(sign)) this.fail(whyNoSuchRepeat(sign));
    return piece ?? atom;
  }

  private repeatOf({ text, size }: Piece): Piece | undefined {
    for (const sign of "?*+") if (this.take(sign)) return { text: text + sign, size: size + 1 };
    if (!this.take("{")) return undefined;
    const [, min, comma = "", max] = /^(\d+)(?:(,)(\d+)?)?$/.exec(this.upTo("}")) ?? this.fail(say("repeatForm"));
    const most = Number(max ?? min);
    if (most > MAX_REPEAT) this.fail(say("repeatsOften", { max: MAX_REPEAT }));
    if (most < Number(min)) this.fail(say("repeatReversed"));
    return { text: `${text}{${Number(min)}${comma}${max ? most : ""}}`, size: size * (most + 1) };
  }

  private characterClass(): string {
    let text = this.take("^") ? "[^" : "[";
    if (this.take("]")) this.fail(say("emptyClass"));
    while (!this.take("]")) {
      if (text.length > 2 && this.take("-[")) {
        this.spend(SUBTRACTION_COST);
        const part = this.characterClass();
        return this.take("]") ? subtract(`${text}]`, part) : this.fail(say("subtraction"));
      }
      const first = this.member();
      text += typeof first === "number" ? character(first) : first;
      if (typeof first !== "number" || "[]".includes(this.source[this.at + 1]) || !this.take("-")) continue;
      const last = this.member();
      if (typeof last !== "number" || last < first) this.fail(say("rangeReversed"));
      text += `-${character(last)}`;
    }
    return `${text}]`;
  }

  /** A code point, or a set. */
  private member(): number | string {
    const escaped = this.take("\\");
    const next = this.source[this.at++] ?? this.fail(escaped ? say("trailingBackslash") : say("openBracket"));
    if (!escaped || !/[a-z\d]/i.test(next)) return next.codePointAt(0) ?? 0;
    const control = CONTROLS.get(next);
    if (control) return control;
    this.spend(CATEGORY_COST);
    if (!"pP".includes(next) || !this.take("{")) return SHORTHANDS.get(next) ?? this.fail(whyNoSuchEscape(next));
    const name = this.upTo("}");
    return namedSet(name, next === "P") ?? this.fail(say("unknownCategory", { name }));
  }

  private upTo(end: string): string {
    const stop = this.source.indexOf(end, this.at);
    if (stop < 0) this.fail(say("signMissing", { end }));
    const text = this.source.slice(this.at, stop).join("");
    this.at = stop + 1;
    return text;
  }

  private take(text: string): boolean {
    const found = [...text].every((each, offset) => this.source[this.at + offset] === each);
    if (found) this.at += text.length;
    return found;
  }

  private fail(cause: string): never {
    throw new PatternError(cause);
  }
}
