import { RE2JS, RE2JSException } from "re2js";
import { say } from "#messages/queries";
import { mistakeAt, type Place } from "./mistake.ts";

/** A short pattern such as `(a{30}){30}` is a long program, and matching costs its size for each character. */
const MAX_PROGRAM_SIZE = 2000;
const MAX_REMEMBERED = 100_000;

/** A regular expression that matches from the start of a text, in linear time. */
export class Pattern {
  private readonly program: RE2JS;
  /** Models repeat their names a great deal. */
  private readonly answers = new Map<string, boolean>();

  constructor(
    readonly text: string,
    place: Place,
  ) {
    try {
      this.program = RE2JS.compile(text);
    } catch (error) {
      if (!(error instanceof RE2JSException)) throw error;
      throw mistakeAt(place, say("badPattern", { cause: error.message.replace("error parsing regexp: ", "") }));
    }
    if (this.program.programSize() > MAX_PROGRAM_SIZE) throw mistakeAt(place, say("patternLarge"));
  }

  matches(text: string): boolean {
    let answer = this.answers.get(text);
    if (answer === undefined) {
      answer = this.program.matcher(text).lookingAt();
      if (this.answers.size >= MAX_REMEMBERED) this.answers.clear();
      this.answers.set(text, answer);
    }
    return answer;
  }
}

export const nameMatches = (wanted: string | Pattern, name: string): boolean =>
  typeof wanted === "string" ? wanted === name : wanted.matches(name);
