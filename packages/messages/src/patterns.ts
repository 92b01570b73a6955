import { type MessageFormatElement, TYPE } from "@formatjs/icu-messageformat-parser";
import { type Catalogue, compiled } from "./catalogue.ts";

export interface Slot {
  readonly name: string;
  readonly holds: "data" | "verbatim" | "number" | "message";
}

/** One way in which a message reads in English: a plural or a select gives one for each branch. */
export interface Pattern {
  readonly code: string;
  /** One more than there are slots, which lie between them. */
  readonly literals: readonly string[];
  readonly slots: readonly Slot[];
  /** Values that lead to its branches. */
  readonly chosen: Readonly<Record<string, string | number>>;
  /** How many letters its literals have. */
  readonly letters: number;
  readonly hasQuotes: boolean;
  /** How much of a text it explains: its letters, and a little for its punctuation. */
  readonly weight: number;
}

interface Reading {
  readonly parts: readonly (string | { name: string })[];
  readonly chosen: Readonly<Record<string, string | number>>;
}

export function patternsOf(code: string, [english]: Catalogue[string]): Pattern[] {
  return readings(compiled(english, "en").getAst(), { parts: [], chosen: {} }).map(({ parts, chosen }) => {
    const literals = [""];
    const slots: Slot[] = [];
    for (const part of parts) {
      if (typeof part === "string") literals[literals.length - 1] += part;
      else {
        const { name } = part;
        const holds = typeof chosen[name] === "number" ? "number" : kindOf(name);
        slots.push({ name, holds });
        literals.push("");
      }
    }
    const marks = literals.join("").replace(/\s/g, "");
    const letters = marks.replace(/[^a-z]/gi, "").length;
    return {
      code,
      literals,
      slots,
      chosen,
      letters,
      hasQuotes: /['"]/.test(marks),
      weight: letters + (marks.length - letters) / 10,
    };
  });
}

const kindOf = (name: string): Slot["holds"] =>
  /^[A-Z]/.test(name) ? "message" : name.endsWith("Verbatim") ? "verbatim" : "data";

function readings(elements: readonly MessageFormatElement[], start: Reading, counted = ""): Reading[] {
  return elements.reduce((found, element) => found.flatMap((reading) => extend(reading, element, counted)), [start]);
}

function extend({ parts, chosen }: Reading, element: MessageFormatElement, counted: string): Reading[] {
  if (element.type !== TYPE.plural && element.type !== TYPE.select) {
    const part =
      element.type === TYPE.literal ? element.value : { name: element.type === TYPE.pound ? counted : element.value };
    return [{ parts: [...parts, part], chosen }];
  }
  const isPlural = element.type === TYPE.plural;
  return Object.entries(element.options).flatMap(([option, { value }]) => {
    const leading = isPlural ? exampleOf(option) : option;
    return readings(
      value,
      { parts, chosen: { ...chosen, [element.value]: leading } },
      isPlural ? element.value : counted,
    );
  });
}

/** A number that takes this branch of a plural. */
const exampleOf = (option: string): number => (option === "one" ? 1 : option === "other" ? 2 : Number(option.slice(1)));
