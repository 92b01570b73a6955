import { batch, signal } from "@preact/signals";
import type { Client } from "#client";
import { classLabel } from "../i18n/standard-names.ts";
import { outboxOf } from "../offline/open-client.ts";
import { shareColours } from "../ui/user-colours.ts";
import { openOutline } from "../workspace/outline.ts";
import type { Rights } from "../workspace/rights.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { followRename } from "./follow-rename.ts";

export interface ModelFacts {
  readonly archived: boolean;
  readonly project?: string | null;
}

export function openWorkspace(
  client: Client,
  { model, branch }: Pick<Workspace, "model" | "branch">,
  { archived, project }: ModelFacts,
  rights: Rights,
): Workspace {
  const revision = signal(client.revision);
  const connection = signal(client.state);
  const peers = signal(client.peers);
  const selection = signal<readonly string[]>([]);
  const revealed = signal<{ readonly key: string }>();
  const outline = openOutline(client, model);
  outboxOf(client).nameOf = (key) => {
    const node = outline.get(key);
    return node && (node.name || classLabel(node.type));
  };
  const subscriptions = [
    client.on("commit", (commit) => {
      revision.value = commit.revision;
      // One deleted entity would have an edit of all the others refused. Alone it stays, for the inspector to explain.
      const deleted = new Set(
        commit.changes.flatMap(({ key, changeAction }) => (changeAction === "DELETED" ? key : [])),
      );
      const keys = selection.peek();
      if (keys.length > 1 && keys.some((key) => deleted.has(key)))
        selection.value = keys.filter((key) => !deleted.has(key));
      const moved = new Map(
        commit.changes.flatMap(({ key, formerKey }) => (formerKey ? [[formerKey, key] as const] : [])),
      );
      if (selection.peek().some((key) => moved.has(key)))
        selection.value = selection.peek().map((key) => moved.get(key) ?? key);
    }),
    client.on("state", (state) => {
      connection.value = state;
      revision.value = client.revision;
    }),
    client.on("presence", (present) => {
      peers.value = present;
    }),
    peers.subscribe((present) => shareColours([client.user, ...present.map(({ user }) => user)])),
    followRename(client, model),
    selection.subscribe((keys) => client.select(keys)),
  ];
  return {
    model,
    branch,
    schema: client.schema,
    client,
    project: project ?? undefined,
    get canEdit() {
      return rights.writesSome && !archived;
    },
    rights,
    revision,
    connection,
    peers,
    selection,
    select(keys) {
      selection.value = [...new Set(keys)];
    },
    reveal: (key) =>
      batch(() => {
        selection.value = [key];
        revealed.value = { key };
      }),
    revealed,
    hidden: signal<ReadonlySet<string>>(new Set()),
    isolated: signal(),
    undrawable: signal<ReadonlySet<string>>(new Set()),
    comparison: signal(),
    outline,
    close() {
      for (const end of subscriptions) end();
      rights.close();
      outline.close();
      client.close();
    },
  };
}
