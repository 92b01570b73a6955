import { effect } from "@preact/signals";
import { useEffect, useState } from "preact/hooks";
import { useWorkspace } from "./workspace.ts";

/** Between two readings, however fast the commits come. */
const REST_MS = 400;

interface Live<Value> {
  /** The last that was read: it stays while the next is on its way, or fails. */
  readonly value?: Value;
  readonly failure?: unknown;
  retry(): void;
}

/** Reads from the server, and again after commits and reconnections, one request at a time. */
export function useLive<Value>(read: () => Promise<Value>, inputs: readonly unknown[]): Live<Value> {
  const { revision, connection } = useWorkspace();
  const [state, setState] = useState<Omit<Live<Value>, "retry">>({});
  const [tries, setTries] = useState(0);

  useEffect(() => {
    let isOver = false;
    let isReading = false;
    let isStale = false;
    async function refresh(): Promise<void> {
      isStale = true;
      if (isReading) return;
      isReading = true;
      while (isStale && !isOver) {
        isStale = false;
        const outcome = await read().then(
          (value) => ({ value, failure: undefined }),
          (failure: unknown) => ({ failure }),
        );
        if (!isOver) setState((old) => ({ ...old, ...outcome }));
        await new Promise((resolve) => setTimeout(resolve, REST_MS));
      }
      isReading = false;
    }
    let seen: number | undefined;
    const stop = effect(() => {
      if (connection.value === "online" || revision.value !== seen) queueMicrotask(refresh);
      seen = revision.value;
    });
    return () => {
      isOver = true;
      stop();
    };
  }, [revision, connection, tries, ...inputs]);

  return { ...state, retry: () => setTries(tries + 1) };
}
