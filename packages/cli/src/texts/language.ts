import { type Catalogue, format, LANGUAGES, type Language, type Texts, textsIn } from "#catalogue";

/** As POSIX ranks them. */
const LOCALE_VARIABLES = ["LC_ALL", "LC_MESSAGES", "LANG"];

let chosen: Language = "en";
/** The server's catalogues, which an English command does not wait for. */
let messages: typeof import("#messages") | undefined;

export const language = (): Language => chosen;

/**
 * Sets the language of all texts, which is English until then. It reads the flag by hand, since the help and the
 * errors of the parser need it first. Programs read JSON, so the locale does not count for that.
 */
export async function chooseLanguage(flags: readonly string[], json: boolean): Promise<void> {
  const asked = flagValue(flags) ?? process.env.IFCSYNC_LANGUAGE;
  const locale = json ? undefined : LOCALE_VARIABLES.map((name) => process.env[name]).find(Boolean);
  const tag = asked || locale?.split(/[_.@-]/)[0];
  chosen = LANGUAGES.find((each) => each === tag) ?? "en";
  messages = chosen === "en" ? undefined : await import("#messages");
}

function flagValue(flags: readonly string[]): string | undefined {
  const at = flags.findIndex((flag) => /^--language(=|$)/.test(flag));
  return at < 0 ? undefined : (flags[at].split("=")[1] ?? flags[at + 1]);
}

export function defineTexts<const Entries extends Catalogue>(catalogue: Entries): Texts<Entries> {
  return textsIn(language, catalogue);
}

/** Looks up words of the API. One that the catalogue lacks, such as a newer server's, stays as it is. */
export function wordsOf({ catalogue }: { readonly catalogue: Catalogue }): (word: string) => string {
  return (word) => (Object.hasOwn(catalogue, word) ? format(catalogue[word], chosen) : word);
}

/** A message that was made in this process or came by socket. Those that come by HTTP are translated already. */
export function translated(english: string): string {
  return messages?.translate(english, chosen) ?? english;
}

/** The same for each message in a problem, a commit or a result. The value itself is not changed. */
export function withTranslations<Value>(value: Value): Value {
  if (!messages) return value;
  const copy = JSON.parse(JSON.stringify(value));
  Array.from(messages.translateAnswer(copy, chosen));
  return copy;
}
