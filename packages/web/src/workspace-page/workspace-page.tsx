import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { api, modelPath } from "../app/api.ts";
import { type ModelView, modelRoute } from "../app/route.ts";
import type { Session } from "../app/session.ts";
import { isUnauthorized, tokenRefused } from "../app/sign-in.ts";
import { TopBar } from "../app/top-bar.tsx";
import { openClient } from "../offline/open-client.ts";
import { Failure, Spinner } from "../ui/states.tsx";
import { Rights, readRights } from "../workspace/rights.ts";
import { type Workspace, WorkspaceContext } from "../workspace/workspace.ts";
import { BranchesLayout } from "./branches-layout.tsx";
import { followSession } from "./follow-session.ts";
import { Layout } from "./layout.tsx";
import { type ModelFacts, openWorkspace } from "./open-workspace.ts";
import { t } from "./texts.ts";

async function open(session: Session, model: string, branch?: string): Promise<Workspace> {
  // The client tells of any failure, or does without the server.
  const summary = api<ModelFacts>("GET", modelPath(model)).catch(() => ({ archived: false }));
  const grants = session.role === "member" ? readRights(model).catch(() => ({})) : undefined;
  const [client, facts, granted] = await Promise.all([openClient(session, model, branch), summary, grants]);
  const workspace = openWorkspace(client, { model, branch }, facts, new Rights(client, model, granted));
  followSession(workspace, session);
  return workspace;
}

interface Props {
  readonly session: Session;
  readonly place: ModelView & { readonly model: string };
}

export function WorkspacePage({ session, place }: Props): JSX.Element {
  const { model, branch } = place;
  const [{ workspace, error }, setOutcome] = useState<{ workspace?: Workspace; error?: unknown }>({});
  const [tries, setTries] = useState(0);
  useEffect(() => {
    let isWanted = true;
    setOutcome({});
    const opening = open(session, model, branch);
    opening.then(
      (workspace) => isWanted && setOutcome({ workspace }),
      (error) => isWanted && (isUnauthorized(error) ? tokenRefused(session.token, error) : setOutcome({ error })),
    );
    return () => {
      isWanted = false;
      opening.then(
        (opened) => opened.close(),
        () => undefined,
      );
    };
  }, [session.token, model, branch, tries]);

  if (workspace) {
    return (
      <WorkspaceContext.Provider value={workspace}>
        {place.review === undefined && place.view === undefined ? <Layout /> : <BranchesLayout review={place.review} />}
      </WorkspaceContext.Provider>
    );
  }
  return (
    <>
      <TopBar />
      <main class="app-page">
        {error ? (
          <>
            <Failure error={error} retry={() => setTries(tries + 1)} />
            {branch !== undefined && (
              <a class="state" href={`#${modelRoute(model, { view: "branches" })}`}>
                {t("allBranches")}
              </a>
            )}
          </>
        ) : (
          <Spinner label={t("opening", { model })} />
        )}
      </main>
    </>
  );
}
