import { effect, signal } from "@preact/signals";
import type * as Messages from "#messages";
import { language } from "./language.ts";

/**
 * For the editor's requests, in place of the browser's own languages. Messages are held in English and translated
 * where they are shown, so they follow a change of language, as do those from the socket and those kept offline.
 */
export const IN_ENGLISH = { "accept-language": "en" } as const;

const MOST_REMEMBERED = 10_000;

const catalogues = signal<typeof Messages | undefined>(undefined);

effect(() => {
  if (language.value === "en" || catalogues.peek()) return;
  import("#messages").then(
    (loaded) => {
      catalogues.value = loaded;
    },
    // Without a connection the messages stay English.
    () => undefined,
  );
});

type Translator = <Text extends string | null | undefined>(english: Text) => Text extends string ? string : Text;

/** Recognising a message is a search, and a list shows the same ones each time that it is drawn. */
function translator(how: "translate" | "translateTitle"): Translator {
  const known = new Map<string, string>();
  return ((english?: string) => {
    const chosen = language.value;
    if (!english || chosen === "en" || !catalogues.value) return english;
    const key = `${chosen} ${english}`;
    if (known.size >= MOST_REMEMBERED) known.clear();
    if (!known.has(key)) known.set(key, catalogues.value[how](english, chosen));
    return known.get(key);
  }) as Translator;
}

/** A message of the server or the SDK, never a user's text. A component that calls this follows the language. */
export const translated: Translator = translator("translate");

/** A commit's message, which stays as it is unless the server wrote it. */
export const translatedTitle: Translator = translator("translateTitle");
