import { api, modelPath } from "../app/api.ts";
import type { Session } from "../app/session.ts";
import { openClient } from "../offline/open-client.ts";
import { Rights, readRights } from "../workspace/rights.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { followSession } from "./follow-session.ts";
import { type ModelFacts, openWorkspace } from "./open-workspace.ts";

export async function openModel(session: Session, model: string, branch?: string): Promise<Workspace> {
  // The client tells of any failure, or does without the server.
  const summary = api<ModelFacts>("GET", modelPath(model)).catch(() => ({ archived: false }));
  const grants = session.role === "member" ? readRights(model).catch(() => ({})) : undefined;
  const [client, facts, granted] = await Promise.all([openClient(session, model, branch), summary, grants]);
  const workspace = openWorkspace(client, { model, branch }, facts, new Rights(client, model, granted));
  followSession(workspace, session);
  return workspace;
}
