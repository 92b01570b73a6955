import { useEffect, useState } from "preact/hooks";
import type { CompletionRequest, Completions } from "#protocol";
import { modelPath, request } from "../app/api.ts";
import { useWorkspace } from "../workspace/workspace.ts";

const TYPING_PAUSE_MS = 80;

/** What may stand at the caret. Undefined until the answer to this very request has come. */
export function useCompletions(asked: CompletionRequest | undefined): Completions | undefined {
  const { model } = useWorkspace();
  const question = JSON.stringify(asked);
  const [answer, setAnswer] = useState<{ question: string; completions: Completions }>();
  useEffect(() => {
    if (!asked) return;
    const stop = new AbortController();
    const timer = setTimeout(() => {
      request("POST", `${modelPath(model)}/completions`, { body: asked, signal: stop.signal })
        .then(async (response) => setAnswer({ question, completions: await response.json() }))
        // Typing goes on without suggestions, and the query's own request reports what is wrong.
        .catch(() => undefined);
    }, TYPING_PAUSE_MS);
    return () => {
      clearTimeout(timer);
      stop.abort();
    };
  }, [model, question]);
  return answer?.question === question ? answer?.completions : undefined;
}
