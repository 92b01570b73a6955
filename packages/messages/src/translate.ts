import { type Catalogue, format, type Language } from "./catalogue.ts";
import { CATALOGUES } from "./catalogues/index.ts";
import { type Message, Recogniser } from "./recogniser.ts";

/** By code, which is the catalogue's name, a dot, and the key. */
export const MESSAGES: ReadonlyMap<string, Catalogue[string]> = new Map(
  Object.entries(CATALOGUES).flatMap(([name, { catalogue }]) =>
    Object.entries<Catalogue[string]>(catalogue).map(([key, entry]) => [`${name}.${key}`, entry] as const),
  ),
);

let recogniser: Recogniser | undefined;

/** The code and parameters of an English message, if a catalogue has it. */
export function recognise(english: string): Message | undefined {
  recogniser ??= new Recogniser(MESSAGES);
  return recogniser.recognise(english);
}

export function inLanguage({ code, parameters }: Message, language: Language): string {
  const values = Object.entries(parameters).map(([name, value]) => [
    name,
    typeof value === "object" ? inLanguage(value, language) : value,
  ]);
  return format(MESSAGES.get(code) ?? [code, code], language, Object.fromEntries(values));
}

/** A text that is no message of ours stays as it is. */
export function translate(english: string, language: Language): string {
  const message = language === "en" ? undefined : recognise(english);
  return message ? inLanguage(message, language) : english;
}
