import { type Catalogue, type Language, type Texts, textsIn } from "#catalogue";

/** As POSIX ranks them. */
const LOCALE_VARIABLES = ["IFCSYNC_LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"];

export function language(): Language {
  const locale = LOCALE_VARIABLES.map((name) => process.env[name]).find(Boolean) ?? "en";
  return locale.startsWith("zh") ? "zh" : "en";
}

export function defineTexts<const Entries extends Catalogue>(catalogue: Entries): Texts<Entries> {
  return textsIn(language, catalogue);
}
