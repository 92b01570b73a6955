import { useEffect, useMemo, useState } from "preact/hooks";
import type { Change, Client } from "#client";
import type { HeldValue, PropertyNames, PropertyValues } from "#protocol";
import { api, modelPath } from "../../app/api.ts";
import { useWorkspace } from "../../workspace/workspace.ts";

/** Before each request, so that typing a name or extending a selection asks once. */
const PAUSE_MS = 150;
const RETRY_MS = 3000;

export interface Reading<Answer> {
  /** To the present question. It stays while a newer one is on its way. */
  readonly answer?: Answer;
  readonly failed: boolean;
}

export interface PropertyAddress {
  readonly keys: readonly string[];
  readonly pset: string;
  readonly name: string;
}

/** Asks one question at a time, and again after each change that `outdates` the answer. `body` must be memoized. */
function useReading<Answer>(
  path: string,
  body: object | undefined,
  outdates: (change: Change) => boolean,
): Reading<Answer> {
  const { client, model, connection } = useWorkspace();
  const [last, setLast] = useState<{ body?: object; answer?: Answer; failed?: boolean }>({});
  const online = connection.value === "online";
  useEffect(() => {
    if (!body || !online) return;
    const over = new AbortController();
    let timer: ReturnType<typeof setTimeout> | undefined;
    let isBusy = false;
    let isStale = false;
    const askAfter = (wait: number): void => {
      isStale = true;
      if (isBusy) return;
      isBusy = true;
      timer = setTimeout(ask, wait);
    };
    const ask = async (): Promise<void> => {
      isStale = false;
      const sending = { body, signal: over.signal };
      const answer = await api<Answer>("POST", modelPath(model) + path, sending).catch(() => undefined);
      if (over.signal.aborted) return;
      isBusy = false;
      setLast({ body, answer, failed: !answer });
      if (!answer || isStale) askAfter(answer ? PAUSE_MS : RETRY_MS);
    };
    askAfter(PAUSE_MS);
    const stop = client.on("commit", ({ changes }) => changes.some(outdates) && askAfter(PAUSE_MS));
    return () => {
      over.abort();
      clearTimeout(timer);
      stop();
    };
  }, [client, body, online]);
  const { answer, failed = false } = last.body === body ? last : {};
  return { answer, failed: !answer && (failed || !online) };
}

/** A type's values show on its elements, though its change does not name them. */
const isType = ({ type }: Change): boolean => /(Type|Style|TypeProduct|TypeObject)$/.test(type);

export function usePropertyNames(keys: readonly string[]): Reading<PropertyNames> {
  const body = useMemo(() => ({ keys }), [keys]);
  const chosen = useMemo(() => new Set(keys), [keys]);
  return useReading(
    "/property-names",
    body,
    (change) =>
      (chosen.has(change.key) || isType(change)) &&
      change.fields.some(({ path }) => path.length > 1 || path[0] === "definedBy"),
  );
}

/** `address` must be memoized. */
export function usePropertyValues(address: PropertyAddress | undefined): Reading<PropertyValues> {
  const chosen = useMemo(() => new Set(address?.keys), [address?.keys]);
  return useReading(
    "/property-values",
    address,
    (change) =>
      (chosen.has(change.key) || isType(change)) &&
      change.fields.some(({ path }) => path[0] === address?.pset || path[0] === "definedBy"),
  );
}

/** From the server or, without it, from the entities that are loaded. Undefined where neither can tell. */
export async function readHeldValues(
  { client, model }: { readonly client: Client; readonly model: string },
  address: PropertyAddress,
): Promise<readonly HeldValue[] | undefined> {
  if (client.state !== "online") return loadedValues(client, address);
  return api<PropertyValues>("POST", `${modelPath(model)}/property-values`, { body: address }).then(
    ({ values }) => values,
    () => loadedValues(client, address),
  );
}

function loadedValues(client: Client, { keys, pset, name }: PropertyAddress): HeldValue[] | undefined {
  if (!keys.every((key) => client.get(key))) return undefined;
  return keys.flatMap((key) => {
    const sets = client.get(key)?.propertySets.filter((set) => set.name === pset) ?? [];
    const property = sets.flatMap(({ properties }) => properties).find((each) => each.name === name);
    return property ? [{ ...property, key }] : [];
  });
}
