import { IntlMessageFormat } from "intl-messageformat";

export const LANGUAGES = ["en", "zh"] as const;
export type Language = (typeof LANGUAGES)[number];

/**
 * Texts by key, in ICU MessageFormat. A parameter with a small first letter is data, which is never translated.
 * One with a capital holds another message, or several. One whose name ends in `Verbatim` holds sentences of a user's
 * that no quotes set apart.
 */
export type Catalogue = Readonly<Record<string, readonly [english: string, chinese: string]>>;

type Value = string | number | bigint | boolean | null | undefined;
export type Values = Readonly<Record<string, Value>>;

type AfterChoice<Text> = Text extends `${string}}}${infer Rest}` ? Rest : "";
/** The parameters that a text names outside the branches of a plural or select. `'{'` is a brace, and names none. */
type Names<Text> = Text extends `${string}{${infer Inside}}${infer Rest}`
  ? Inside extends `'${string}`
    ? Names<Rest>
    : Inside extends `${infer Name}, ${string}`
      ? Name | Names<AfterChoice<Rest>>
      : Inside | Names<Rest>
  : never;
type ValuesFor<Text> = [Names<Text>] extends [never]
  ? [values?: Values]
  : [values: Record<Names<Text>, Value> & Values];

export interface Texts<Entries extends Catalogue = Catalogue> {
  <Key extends keyof Entries & string>(key: Key, ...values: ValuesFor<Entries[Key][0]>): string;
  readonly catalogue: Entries;
}

const formats = { en: new Map<string, IntlMessageFormat>(), zh: new Map<string, IntlMessageFormat>() };

export function compiled(text: string, language: Language): IntlMessageFormat {
  const format = formats[language].get(text) ?? new IntlMessageFormat(text, language, undefined, { ignoreTag: true });
  formats[language].set(text, format);
  return format;
}

export function format(entry: Catalogue[string], language: Language, values: Values = {}): string {
  const text = entry[LANGUAGES.indexOf(language)];
  // The CLI's help has hundreds of texts with nothing to parse, and is built at each start.
  if (!/[{}]|''/.test(text)) return text;
  const plain: Record<string, string | number> = {};
  for (const name in values) plain[name] = typeof values[name] === "number" ? values[name] : String(values[name]);
  return compiled(text, language).format(plain) as string;
}

/** Texts that are shown where they are made, in the language that `language` gives at that moment. */
export function textsIn<const Entries extends Catalogue>(language: () => Language, catalogue: Entries): Texts<Entries> {
  return Object.assign((key: string, values?: Values) => format(catalogue[key], language(), values), { catalogue });
}

/** Messages that are sent or stored. They are English until `translate` puts them in a reader's language. */
export function defineMessages<const Entries extends Catalogue>(catalogue: Entries): Texts<Entries> {
  return textsIn(() => "en", catalogue);
}
