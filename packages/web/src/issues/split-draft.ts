import type { IssueRequest } from "#protocol";
import type { Subject } from "../raising/draft.ts";
import { grouped } from "../view/grouped.ts";

/** The most that the server takes in a title. */
export const MAX_TITLE = 1024;
/** A description lists no more of its subjects. The issue's elements and ties hold them all. */
const MOST_LINES = 20;

export type Split = "one" | "group" | "element" | "each";

export interface Part {
  readonly name: string;
  readonly subjects: readonly Subject[];
}

/** The ways in which subjects can be shared among issues. A way that gives the same as an earlier one is left out. */
export function splitsOf(subjects: readonly Subject[]): Map<Split, Part[]> {
  const by = (keyOf: (subject: Subject) => unknown, nameOf: (first: Subject, count: number) => string): Part[] =>
    grouped(subjects, keyOf).map((some) => ({ name: nameOf(some[0], some.length), subjects: some }));
  const splits = new Map<Split, Part[]>([["one", [{ name: "", subjects }]]]);
  const isBetween = ({ length }: Part[]): boolean => length > 1 && length < subjects.length;
  const groups = by(
    ({ group }) => group,
    ({ group, title }) => group ?? title,
  );
  if (isBetween(groups)) splits.set("group", groups);
  const elements = by(
    (subject) => JSON.stringify(subject.elements[0]) ?? subject,
    ({ title }, count) => (count > 1 ? `${title} (+${count - 1})` : title),
  );
  if (isBetween(elements)) splits.set("element", elements);
  if (subjects.length > 1)
    splits.set(
      "each",
      subjects.map((subject) => ({ name: subject.title, subjects: [subject] })),
    );
  return splits;
}

function distinct<Item>(items: readonly Item[]): Item[] {
  return [...new Map(items.map((item) => [JSON.stringify(item), item])).values()];
}

/** The issue for one part. What the user wrote comes before the part's own words. */
export function requestOf({ name, subjects }: Part, title: string, description: string): IssueRequest {
  const lines = distinct(subjects.flatMap((subject) => subject.description ?? []));
  const listed = [...lines.slice(0, MOST_LINES), ...(lines.length > MOST_LINES ? ["…"] : [])].join("\n");
  return {
    title: [title.trim(), name].filter(Boolean).join(": ").slice(0, MAX_TITLE),
    description: [description.trim(), listed].filter(Boolean).join("\n\n") || undefined,
    elements: distinct(subjects.flatMap(({ elements }) => elements)),
    findings: distinct(subjects.flatMap(({ finding }) => finding ?? [])),
    clashes: subjects.flatMap(({ clash }) => clash ?? []),
  };
}
