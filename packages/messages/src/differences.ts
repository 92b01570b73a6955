import { type Catalogue, format, type Language } from "./catalogue.ts";
import { say, sayField } from "./catalogues/differences.ts";
import { Recogniser } from "./recogniser.ts";

const LINES: Catalogue = say.catalogue;
const FIELDS = new Map<unknown, Catalogue[string]>(Object.values(sayField.catalogue).map((entry) => [entry[0], entry]));

let recogniser: Recogniser | undefined;

/** A line of a difference's summary. The names and values in it stay as they are. */
export function translateDifference(english: string, language: Language): string {
  if (language === "en") return english;
  // Each line is one of ours, so the best reading counts, however little of it is our words.
  recogniser ??= new Recogniser(Object.entries(LINES), -Infinity);
  const message = recogniser.recognise(english);
  if (!message) return english;
  const values = message.parameters as Record<string, string>;
  const field = FIELDS.get(values.name);
  return format(LINES[message.code], language, field ? { ...values, name: format(field, language) } : values);
}
