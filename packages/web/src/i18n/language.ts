import { type Signal, signal } from "@preact/signals";
import { type Catalogue, type Language, textsIn, type Values } from "#catalogue";
import { readPreference, writePreference } from "../preferences/preferences.ts";

export type { Language };

const preferred = readPreference("language") ?? globalThis.navigator?.language ?? "en";

export const language: Signal<Language> = signal(preferred.startsWith("zh") ? "zh" : "en");

export function chooseLanguage(chosen: Language): void {
  language.value = chosen;
  writePreference("language", chosen);
}

/** Each text is English, then Chinese, in ICU MessageFormat. A component that calls `t` follows the language. */
export function defineTexts<Key extends string>(
  texts: Readonly<Record<Key, Catalogue[string]>>,
): (key: Key, values?: Values) => string {
  return textsIn<Catalogue>(() => language.value, texts);
}
