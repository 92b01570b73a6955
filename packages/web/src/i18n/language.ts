import { type Signal, signal } from "@preact/signals";
import { readPreference, writePreference } from "../preferences/preferences.ts";

export type Language = "en" | "zh";
type Values = Readonly<Record<string, string | number>>;

const preferred = readPreference("language") ?? globalThis.navigator?.language ?? "en";

export const language: Signal<Language> = signal(preferred.startsWith("zh") ? "zh" : "en");

export function chooseLanguage(chosen: Language): void {
  language.value = chosen;
  writePreference("language", chosen);
}

/** Each text is English, then Chinese. `{name}` stands for a value. A component that calls `t` follows the language. */
export function defineTexts<Key extends string>(
  texts: Readonly<Record<Key, readonly [english: string, chinese: string]>>,
): (key: Key, values?: Values) => string {
  return (key, values = {}) =>
    texts[key][language.value === "zh" ? 1 : 0].replace(/\{(\w+)\}/g, (place, name: string) =>
      String(values[name] ?? place),
    );
}
