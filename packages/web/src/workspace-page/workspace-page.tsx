import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { ModelView } from "../app/address.ts";
import { modelRoute } from "../app/route.ts";
import type { Session } from "../app/session.ts";
import { isUnauthorized, tokenRefused } from "../app/sign-in.ts";
import { TopBar } from "../app/top-bar.tsx";
import { Raising } from "../issues/raise-dialog.tsx";
import { Failure, Spinner } from "../ui/states.tsx";
import { type Workspace, WorkspaceContext } from "../workspace/workspace.ts";
import { BranchesLayout } from "./branches-layout.tsx";
import { Layout } from "./layout.tsx";
import { openModel } from "./open-model.ts";
import { t } from "./texts.ts";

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
    const opening = openModel(session, model, branch);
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
        {workspace.project !== undefined && session.model === undefined && <Raising project={workspace.project} />}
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
