import type { JSX } from "preact";
import { ConnectionStatus } from "../connection/connection.tsx";
import { outboxOf } from "../offline/open-client.ts";
import { People } from "../tree/people.tsx";
import { WorkspaceContext } from "../workspace/workspace.ts";
import type { OpenModels } from "./open-models.ts";

/** Who is in any of the models, and the connection of the model that most needs the user's attention. */
export function ProjectStatus({ open }: { readonly open: OpenModels }): JSX.Element | null {
  const workspaces = open.workspaces.value;
  const troubled =
    workspaces.find(({ client }) => outboxOf(client).unsaved.value.length > 0) ??
    workspaces.find(({ client, connection }) => connection.value !== "online" && outboxOf(client).waiting.value > 0) ??
    workspaces.find(({ connection }) => connection.value !== "online");
  const shown = troubled ?? workspaces.find(({ client }) => outboxOf(client).waiting.value > 0) ?? open.active.value;
  if (!shown) return null;
  return (
    <>
      <People workspaces={workspaces} />
      {troubled && <span class="badge">{troubled.model}</span>}
      <WorkspaceContext.Provider key={shown.model} value={shown}>
        <ConnectionStatus />
      </WorkspaceContext.Provider>
      <span class="top-bar-rule" />
    </>
  );
}
