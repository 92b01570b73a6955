import type { Topic } from "./topic.ts";

/** A longer word is found by this much of it, and then compared. */
const PREFIX_LENGTH = 8;
/** Chinese and Japanese have no spaces, so each of their characters is a word. */
const WORD =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]|(?:(?![\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}])[\p{L}\p{N}])+/gu;

const SINGLE_VALUES = ["status", "assignee", "type", "priority", "stage"] as const;

/** All that is given must hold. Models are named by id. */
export interface IssueFilter {
  readonly status?: string;
  readonly assignee?: string;
  readonly type?: string;
  readonly priority?: string;
  readonly stage?: string;
  readonly author?: string;
  readonly label?: string;
  /** Of one of its elements or findings, or of its change. */
  readonly model?: string;
  /** With `model`: of one of its elements or findings. */
  readonly key?: string;
  /** A model that it has findings in. */
  readonly findingsIn?: string;
  readonly clash?: string;
  /** A user whom a comment mentions. */
  readonly mention?: string;
  /** Whether it is neither resolved nor closed. */
  readonly open?: boolean;
  /** Words, or their beginnings, of the title or the description. */
  readonly text?: string;
}

const EVERY_ISSUE = "all";

const fold = (text: string): string => text.normalize("NFKC").toLowerCase();
const textOf = ({ title, description }: Topic): string => fold(`${title}\n${description ?? ""}`);

/** Other tools write the two statuses in other cases. */
export const isOpen = ({ status }: Pick<Topic, "status">): boolean => !/^(resolved|closed)$/i.test(status);

export const mentionTerm = (user: string): string => `mention ${user}`;

/** All but those of mentions. */
export function termsOf(topic: Topic): Set<string> {
  const terms = new Set([EVERY_ISSUE, `author ${topic.created.user}`, `open ${isOpen(topic)}`]);
  for (const field of SINGLE_VALUES) if (topic[field] !== null) terms.add(`${field} ${topic[field]}`);
  for (const label of topic.labels) terms.add(`label ${label}`);
  for (const clash of topic.clashes) terms.add(`clash ${clash}`);
  for (const { model } of topic.findings) terms.add(`findingsIn ${model}`);
  for (const { model, key } of [...topic.elements, ...topic.findings]) {
    terms.add(`model ${model}`).add(`key ${model} ${key}`);
  }
  if (topic.change) terms.add(`model ${topic.change.model}`);
  for (const word of new Set(textOf(topic).match(WORD))) {
    for (let end = Math.min(word.length, PREFIX_LENGTH); end > 0; end--) terms.add(`word ${word.slice(0, end)}`);
  }
  return terms;
}

/** An issue matches if it has all the terms, and `holds`. */
export function searchFor({ text, key, ...values }: IssueFilter): { terms: string[]; holds(topic: Topic): boolean } {
  const terms = Object.entries(values).flatMap(([field, value]) => (value === undefined ? [] : `${field} ${value}`));
  if (key !== undefined) terms.push(`key ${values.model} ${key}`);
  const wanted = fold(text ?? "");
  for (const word of wanted.match(WORD) ?? []) terms.push(`word ${word.slice(0, PREFIX_LENGTH)}`);
  const pieces = wanted.match(/\S+/g) ?? [];
  return {
    terms: terms.length > 0 ? terms : [EVERY_ISSUE],
    holds(topic) {
      const written = pieces.length > 0 ? textOf(topic) : "";
      return pieces.every((piece) => written.includes(piece));
    },
  };
}
