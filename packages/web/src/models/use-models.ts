import { useCallback, useEffect, useRef, useState } from "preact/hooks";
import type { ModelSummary } from "#protocol";
import { api } from "../app/api.ts";

interface Models {
  readonly models?: readonly ModelSummary[];
  readonly failure?: unknown;
  reload(): Promise<void>;
}

/** Every model that the token reaches, read again whenever the user comes back to the window. */
export function useModels(project?: string): Models {
  const [state, setState] = useState<Omit<Models, "reload">>({});
  const asked = useRef(0);
  const reload = useCallback(async () => {
    const turn = ++asked.current;
    const outcome = await listModels(project).then(
      (models) => ({ models, failure: undefined }),
      (failure: unknown) => ({ failure }),
    );
    if (turn === asked.current) setState((old) => ({ ...old, ...outcome }));
  }, []);
  useEffect(() => {
    void reload();
    addEventListener("focus", reload);
    return () => removeEventListener("focus", reload);
  }, [reload]);
  return { ...state, reload };
}

export async function listModels(project?: string): Promise<ModelSummary[]> {
  const pages: { models: ModelSummary[]; next?: string }[] = [];
  do pages.push(await api("GET", "/v1/models", { query: { project, after: pages.at(-1)?.next } }));
  while (pages.at(-1)?.next !== undefined);
  return pages.flatMap(({ models }) => models);
}
