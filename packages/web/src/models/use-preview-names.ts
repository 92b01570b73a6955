import { useEffect, useState } from "preact/hooks";
import { MAX_OUTLINE_KEYS, type OutlinePage } from "#protocol";
import { api, modelPath } from "../app/api.ts";
import { mainChanges } from "../history/changes.tsx";
import type { NameOf } from "../history/value-text.ts";
import type { Preview } from "./push.ts";

/** Those after these keep their keys. */
const MOST_NAMED = 10 * MAX_OUTLINE_KEYS;

/** The names of what a preview lists, for a page that has not opened the model. Where none can be read, the key shows. */
export function usePreviewNames(model: string, preview: Preview | undefined): NameOf {
  const [names, setNames] = useState<ReadonlyMap<string, string>>(new Map());
  useEffect(() => {
    if (!preview) return;
    const listed = [...preview.conflicts, ...mainChanges(preview.changes)].slice(0, MOST_NAMED);
    const keys = listed.map(({ key }) => key).filter((key) => !names.has(key));
    const ended = new AbortController();
    async function read(): Promise<void> {
      for (let at = 0; at < keys.length; at += MAX_OUTLINE_KEYS) {
        const query = { keys: keys.slice(at, at + MAX_OUTLINE_KEYS).join(",") };
        const { rows } = await api<OutlinePage>("GET", `${modelPath(model)}/outline`, { query, signal: ended.signal });
        setNames((known) => new Map([...known, ...rows.map(([key, , name]) => [key, name] as const)]));
      }
    }
    read().catch(() => undefined);
    return () => ended.abort();
  }, [model, preview]);
  return (key) => names.get(key);
}
