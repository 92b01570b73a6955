import { useMemo } from "preact/hooks";
import type { Mistake, Selected } from "#protocol";
import { language } from "../i18n/language.ts";
import { classLabel } from "../i18n/standard-names.ts";
import { useAnswerTo } from "../query/use-answer-to.ts";
import { useWorkspace } from "../workspace/workspace.ts";
import type { Row } from "./rows.ts";
import { mayBeQuery, rowsOfKeys, searchRows } from "./search.ts";

export interface Search {
  /** Undefined while nothing is searched for. */
  readonly rows?: readonly Row[];
  /** The rows are the answer to a query. */
  readonly isQuery: boolean;
  readonly isWaiting: boolean;
  readonly mistake?: Mistake;
  readonly reason?: string;
}

/** A text that is no sound query is searched for as words, since a name may be `t=200`. */
export function useSearch(text: string): Search {
  const { outline } = useWorkspace();
  const question = mayBeQuery(text) ? { where: text } : undefined;
  const { answer, mistake, reason, isWaiting } = useAnswerTo<Selected>("selections", question);
  const rows = useMemo(() => {
    if (!text.trim()) return undefined;
    return answer ? rowsOfKeys(outline.index, answer.keys) : searchRows(outline.index, text, classLabel);
  }, [text, answer, outline, outline.version.value, language.value]);
  const foundAsWords = mistake !== undefined && rows !== undefined && rows.length > 0;
  return { rows, isQuery: answer !== undefined, isWaiting, ...(!foundAsWords && { mistake, reason }) };
}
