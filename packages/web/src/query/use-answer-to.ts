import { useEffect, useState } from "preact/hooks";
import { type Mistake, ProblemError } from "#protocol";
import { api, modelPath } from "../app/api.ts";
import { englishOf } from "../ui/states.tsx";
import { useLive } from "../workspace/use-live.ts";
import { useWorkspace } from "../workspace/workspace.ts";

const TYPING_PAUSE_MS = 150;

export interface Outcome<Answer> {
  readonly answer?: Answer;
  /** The question is at fault, and `reason` says how. */
  readonly mistake?: Mistake;
  readonly reason?: string;
}

interface LiveOutcome<Answer> extends Outcome<Answer> {
  /** The outcome is still that of an earlier question. */
  readonly isWaiting: boolean;
}

/** Posts a question to a route of the model once typing pauses, and again after commits. */
export function useAnswerTo<Answer>(route: string, body: object | undefined): LiveOutcome<Answer> {
  const { model } = useWorkspace();
  const typed = JSON.stringify(body);
  const [asked, setAsked] = useState({ question: typed, body });
  useEffect(() => {
    if (typed === asked.question) return;
    const timer = setTimeout(() => setAsked({ question: typed, body }), TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [typed, asked]);

  const { value, failure } = useLive<Outcome<Answer> & { question?: string }>(async () => {
    const { question } = asked;
    if (!asked.body) return { question };
    try {
      return { question, answer: await api<Answer>("POST", `${modelPath(model)}/${route}`, { body: asked.body }) };
    } catch (error) {
      if (!(error instanceof ProblemError) || error.problem.code !== "bad-request") throw error;
      return { question, mistake: error.problem.mistake, reason: error.message };
    }
  }, [model, route, asked]);

  if (!body) return { isWaiting: false };
  const isCurrent = value?.question === typed;
  if (failure !== undefined) {
    return { answer: isCurrent ? value?.answer : undefined, reason: englishOf(failure), isWaiting: false };
  }
  return isCurrent ? { ...value, isWaiting: false } : { answer: value?.answer, isWaiting: true };
}
