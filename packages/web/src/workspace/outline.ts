import { batch, type Signal, signal } from "@preact/signals";
import type { Change, Client, JsonValue } from "#client";
import { MAX_OUTLINE_KEYS, type OutlinePage } from "#protocol";
import { api, modelPath, type Query } from "../app/api.ts";
import { NodeIndex, nodesOf, type OutlineNode } from "./node-index.ts";

export type { OutlineNode };

/** The name, class and place of every object and type, kept up to date. */
export interface Outline {
  /** Counts its changes. */
  readonly version: Signal<number>;
  readonly ready: Signal<boolean>;
  /** Why the last read failed. It is tried again. */
  readonly failure: Signal<unknown>;
  readonly index: NodeIndex;
  get(key: string): OutlineNode | undefined;
  children(key: string): readonly OutlineNode[];
  /** From the lowest, in the model's length unit. */
  storeys(): { key: string; name: string; elevation: number }[];
  close(): void;
}

const PAGE = 10_000;
const RETRY_MS = 2000;
/** With more changed entities than this, reading them all takes fewer requests. */
const MOST_PATCHED = 10 * MAX_OUTLINE_KEYS;
const SHOWN_FIELDS: ReadonlySet<unknown> = new Set(["Name", "LongName", "Elevation", "container", "groups"]);
/** Relationships that give a parent, and whose change the commit does not show on the child. */
const PART_OF = /^IfcRel(Aggregates|Nests|Voids|Fills|Projects|Adheres|ConnectsPortToElement|ContainedIn)/;

export function openOutline(client: Client, model: string): Outline {
  const [version, ready, failure] = [signal(0), signal(false), signal<unknown>()];
  const stale = new Set<string>();
  let index = new NodeIndex();
  let busy = false;
  let closed = false;
  let retry: ReturnType<typeof setTimeout> | undefined;

  const read = (query: Query): Promise<OutlinePage> =>
    api<OutlinePage>("GET", `${modelPath(model)}/outline`, { query });

  async function readAll(): Promise<void> {
    const fresh = new NodeIndex();
    let after: string | undefined;
    do {
      const page: OutlinePage = await read({ limit: PAGE, after });
      for (const node of nodesOf(page)) fresh.put(node);
      after = page.next;
    } while (after !== undefined && !closed);
    index = fresh;
  }

  async function patch(keys: readonly string[]): Promise<void> {
    const pages: Promise<OutlinePage>[] = [];
    for (let at = 0; at < keys.length; at += MAX_OUTLINE_KEYS) {
      pages.push(read({ keys: keys.slice(at, at + MAX_OUTLINE_KEYS).join(",") }));
    }
    const nodes = (await Promise.all(pages)).flatMap(nodesOf);
    index.patch(keys, nodes);
  }

  async function refresh(): Promise<void> {
    if (busy || closed || (ready.peek() && stale.size === 0)) return;
    busy = true;
    clearTimeout(retry);
    const keys = [...stale];
    stale.clear();
    try {
      await (ready.peek() && keys.length <= MOST_PATCHED ? patch(keys) : readAll());
    } catch (error) {
      for (const key of keys) stale.add(key);
      failure.value = error;
      retry = setTimeout(() => client.state === "online" && refresh(), RETRY_MS);
      return;
    } finally {
      busy = false;
    }
    batch(() => {
      failure.value = undefined;
      ready.value = true;
      version.value++;
    });
    await refresh();
  }

  const stops = [
    client.on("commit", ({ changes }) => {
      for (const change of changes) for (const key of affected(change, index)) stale.add(key);
      void refresh();
    }),
    client.on("state", (state) => state === "online" && refresh()),
  ];
  void refresh();

  return {
    version,
    ready,
    failure,
    get index() {
      return index;
    },
    get: (key) => index.nodes.get(key),
    children: (key) => index.children(key),
    storeys: () =>
      [...index.nodes.values()]
        .filter(({ type }) => type === "IfcBuildingStorey")
        .map(({ key, name, elevation = 0 }) => ({ key, name, elevation }))
        .sort((a, b) => a.elevation - b.elevation),
    close() {
      closed = true;
      clearTimeout(retry);
      for (const stop of stops) stop();
    },
  };
}

/** The keys whose nodes a change may have altered. */
function affected({ key, formerKey, type, changeAction, fields }: Change, index: NodeIndex): string[] {
  const withChildren = (parent: string): string[] => [parent, ...index.children(parent).map((child) => child.key)];
  if (PART_OF.test(type)) {
    return fields.flatMap((field) => {
      if ("added" in field) return [...field.added, ...field.removed].flatMap(refsIn);
      const named = [field.before, field.after].flatMap(refsIn);
      const repointed = changeAction === "MODIFIED" && String(field.path[0]).startsWith("Relating");
      return repointed ? named.flatMap(withChildren) : named;
    });
  }
  if (/^Ifc(Rel[A-Z]|PropertySet|ElementQuantity)/.test(type) || key.startsWith("#")) return [];
  if (formerKey !== undefined) return [key, ...withChildren(formerKey)];
  if (changeAction === "DELETED") return withChildren(key);
  const differs = index.nodes.get(key)?.type !== type || fields.some(({ path }) => SHOWN_FIELDS.has(path[0]));
  return differs || changeAction === "ADDED" ? [key] : [];
}

function refsIn(value: JsonValue): string[] {
  if (Array.isArray(value)) return value.flatMap(refsIn);
  return typeof value === "object" && value !== null && "ref" in value ? [value.ref] : [];
}
