import { useEffect, useReducer, useState } from "preact/hooks";
import { type Client, type Commit, type Entity, ProblemError } from "#client";
import type { ClassForm, ValueTypes } from "#protocol";
import { api, modelPath } from "../app/api.ts";
import { useWorkspace } from "../workspace/workspace.ts";

/** So many entities stay loaded after they were inspected, and can be edited offline. */
const KEPT_ENTITIES = 200;
const KEPT_ANSWERS = 1000;
const REFRESH_MS = 300;

interface Memory {
  readonly loaded: Set<string>;
  readonly answers: Map<string, unknown>;
}

const memories = new WeakMap<Client, Memory>();

function memoryOf(client: Client): Memory {
  const memory = memories.get(client) ?? { loaded: new Set(), answers: new Map() };
  memories.set(client, memory);
  return memory;
}

export interface Reading {
  readonly entity?: Entity;
  readonly gone: boolean;
  readonly failure?: unknown;
}

/** An entity with the pending edits, kept live. The component must be keyed by `key`. */
export function useEntity(key: string): Reading {
  const { client } = useWorkspace();
  const [, redraw] = useReducer((count: number) => count + 1, 0);
  const [outcome, setOutcome] = useState<{ failure?: unknown }>();
  useEffect(() => {
    const { loaded } = memoryOf(client);
    loaded.delete(key);
    loaded.add(key);
    for (const old of [...loaded].slice(0, -KEPT_ENTITIES)) {
      loaded.delete(old);
      client.release(old);
    }
    const load = (): unknown =>
      client.load(key).then(
        () => setOutcome({}),
        (failure) =>
          setOutcome(failure instanceof ProblemError && failure.problem.code === "not-found" ? {} : { failure }),
      );
    load();
    const ends = [
      client.watch(key, () => redraw(undefined)),
      client.on("commit", ({ changes }) => !client.get(key) && changes.some((each) => each.key === key) && load()),
    ];
    return () => {
      for (const end of ends) end();
    };
  }, [client, key]);
  const entity = client.get(key);
  return { entity, gone: !entity && outcome !== undefined && !outcome.failure, failure: outcome?.failure };
}

type Outdates = (commit: Commit) => boolean;

/**
 * What routes of the model answer, asked again after each commit that `outdates` them. The last answer stands while
 * the server is out of reach, and without one the inspector makes do with the values alone.
 */
function useAnswers<Answer>(paths: readonly string[], outdates?: Outdates): (Answer | undefined)[] {
  const { client, model, connection } = useWorkspace();
  const { answers } = memoryOf(client);
  const [, redraw] = useReducer((count: number) => count + 1, 0);
  const online = connection.value === "online";
  useEffect(() => {
    if (!online) return;
    let turn = 0;
    let timer: ReturnType<typeof setTimeout> | undefined;
    const ask = async (path: string, asked: number): Promise<void> => {
      const answer = await api("GET", modelPath(model) + path).catch(() => undefined);
      if (answer === undefined || asked !== turn) return;
      answers.delete(path);
      answers.set(path, answer);
      for (const old of [...answers.keys()].slice(0, -KEPT_ANSWERS)) answers.delete(old);
      redraw(undefined);
    };
    const refresh = (): void => {
      timer = undefined;
      turn++;
      for (const path of paths) if (outdates || !answers.has(path)) void ask(path, turn);
    };
    refresh();
    const end = client.on("commit", (commit) => {
      if (outdates?.(commit)) timer ??= setTimeout(refresh, REFRESH_MS);
    });
    return () => {
      turn++;
      clearTimeout(timer);
      end();
    };
  }, [client, paths.join(" "), online]);
  return paths.map((path) => answers.get(path) as Answer | undefined);
}

export const useAnswer = <Answer>(path: string | undefined, outdates: Outdates): Answer | undefined =>
  useAnswers<Answer>(path === undefined ? [] : [path], outdates).at(0);

export const useClassForms = (names: readonly string[]): (ClassForm | undefined)[] =>
  useAnswers(names.map((name) => `/classes/${encodeURIComponent(name)}`));

export const useValueTypes = (): ValueTypes | undefined =>
  useAnswer("/value-types", ({ changes }) => changes.some(({ type }) => type === "IfcProject"));
