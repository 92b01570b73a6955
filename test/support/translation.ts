import { inLanguage, recognise } from "#messages";

/** Users' text as findings quote it, with inner apostrophes doubled. A long one is cut off without its last. */
const QUOTED = /(?<![A-Za-z])'(?:[^'…]|'')*['…]/g;
/** IFC's names have capitals, so a word without any is prose, unless it is one of these values. */
const PROSE = /(?<![\w-])(?!(?:true|false|null|undefined)\b)[a-z]{2,}(?![\w-])/;
/** The texts that a defined type allows, which a finding lists without quotes. */
const ALLOWED_TEXTS = /下列之一：.*/;
/** The fields of the header are the only names in small letters. */
const HEADER_FIELD = /^FILE_\w+：\w+/;

/** What is wrong with the Chinese of these English messages. `own` is users' text that stands in them unquoted. */
export function mistranslated(messages: Iterable<string>, own: (english: string) => string[] = () => []) {
  return [...new Set(messages)].flatMap((english) => {
    const message = recognise(english);
    if (!message) return [{ fault: "not recognised", english, chinese: "" }];
    const chinese = inLanguage(message, "zh");
    const kept = [...(english.match(QUOTED) ?? []), ...own(english)];
    if (kept.some((text) => !chinese.includes(text))) return [{ fault: "changes users' text", english, chinese }];
    const ours = kept
      .reduce((rest, text) => rest.replace(text, " "), chinese)
      .replace(ALLOWED_TEXTS, "")
      .replace(HEADER_FIELD, "");
    return PROSE.test(ours) ? [{ fault: "leaves English", english, chinese }] : [];
  });
}
