import { type Signal, signal } from "@preact/signals";
import { type Catalogue, type Language, type Texts, textsIn } from "#catalogue";
import { readPreference, writePreference } from "../preferences/preferences.ts";

export type { Language };

const preferred = readPreference("language") ?? globalThis.navigator?.language ?? "en";

export const language: Signal<Language> = signal(preferred.startsWith("zh") ? "zh" : "en");

export function chooseLanguage(chosen: Language): void {
  language.value = chosen;
  writePreference("language", chosen);
}

/** Each text is English, then Chinese, in ICU MessageFormat. A component that calls `t` follows the language. */
export function defineTexts<const Entries extends Catalogue>(texts: Entries): Texts<Entries> {
  return textsIn(() => language.value, texts);
}

/** The keys of the texts that take no values. */
export type PlainKey<Of extends { readonly catalogue: Catalogue }> = {
  [Key in keyof Of["catalogue"]]: Of["catalogue"][Key][0] extends `${string}{${string}` ? never : Key;
}[keyof Of["catalogue"]];
