import { useCallback, useEffect, useRef, useState } from "preact/hooks";
import { api } from "../app/api.ts";
import { translated } from "../i18n/messages.ts";
import { englishOf } from "../ui/states.tsx";

/** Every page of a list, whose items are under `key`. */
export async function listAll<Item>(path: string, key: string): Promise<Item[]> {
  const items: Item[] = [];
  let after: string | undefined;
  do {
    const page = await api<Record<string, Item[]> & { next?: string }>("GET", path, { query: { after } });
    items.push(...page[key]);
    after = page.next;
  } while (after);
  return items;
}

export interface Reading<Data> {
  /** Kept when a later read fails. */
  readonly data?: Data;
  readonly error?: string;
  reload(): Promise<void>;
}

/** Reads on mounting, and again `everyMs` after each answer while the tab is in sight. Only the newest read counts. */
export function useReading<Data>(read: () => Promise<Data>, everyMs?: number): Reading<Data> {
  const [state, setState] = useState<{ data?: Data; error?: string }>({});
  const newest = useRef(0);
  const reload = useCallback(async () => {
    const turn = ++newest.current;
    const answer = await read().then(
      (data) => ({ data, error: undefined }),
      (error: unknown) => ({ error: englishOf(error) }),
    );
    if (turn === newest.current) setState((before) => ({ ...before, ...answer }));
  }, []);
  useEffect(() => {
    let mounted = true;
    let timer: ReturnType<typeof setTimeout> | undefined;
    const repeat = async (first = false) => {
      if (first || !document.hidden) await reload();
      if (mounted && everyMs) timer = setTimeout(() => repeat(), everyMs);
    };
    repeat(true);
    return () => {
      mounted = false;
      clearTimeout(timer);
    };
  }, []);
  return { data: state.data, error: translated(state.error), reload };
}

export interface Action {
  readonly busy: boolean;
  /** Of all the work that failed since it was last idle. */
  readonly error?: string;
  /** Work that is asked for while other work is under way waits its turn. */
  run(work: () => Promise<unknown>): Promise<void>;
}

/** `afterwards` follows a failure too, since a write without an answer may have landed. */
export function useAction(afterwards?: () => Promise<unknown>): Action {
  const [state, setState] = useState<{ busy: boolean; errors?: string[] }>({ busy: false });
  const queue = useRef({ last: Promise.resolve(), waiting: 0, errors: new Set<string>() }).current;
  function run(work: () => Promise<unknown>): Promise<void> {
    if (queue.waiting++ === 0) {
      queue.errors.clear();
      setState({ busy: true });
    }
    queue.last = queue.last.then(async () => {
      await work().catch((error: unknown) => queue.errors.add(englishOf(error)));
      await afterwards?.();
      setState({ busy: --queue.waiting > 0, errors: [...queue.errors] });
    });
    return queue.last;
  }
  return { busy: state.busy, error: state.errors?.map(translated).join(" ") || undefined, run };
}
