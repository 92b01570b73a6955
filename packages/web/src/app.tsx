import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { ActivityIndicator } from "./activity/indicator.tsx";
import { AdminPage } from "./admin/admin.tsx";
import { route } from "./app/route.ts";
import { session } from "./app/session.ts";
import { signingIn } from "./app/sign-in.ts";
import { SignInPage } from "./app/sign-in-page.tsx";
import { t } from "./app/texts.ts";
import { TopBar } from "./app/top-bar.tsx";
import { ModelsPage } from "./models/models.tsx";
import { Boundary } from "./ui/boundary.tsx";
import { Confirmation } from "./ui/dialog.tsx";
import { Spinner } from "./ui/states.tsx";
import { Toasts } from "./ui/toast.tsx";
import { WorkspacePage } from "./workspace-page/workspace-page.tsx";
import "./app/app.css";

function Page(): JSX.Element {
  const here = route.value;
  const signedIn = session.value;
  const title = here.page === "model" ? here.model : t(here.page);
  useEffect(() => {
    document.title = signedIn ? `${title} · ifcsync` : "ifcsync";
  }, [title, signedIn]);

  if (!signedIn) {
    return (
      <>
        <TopBar />
        <main class="app-page">{signingIn.value ? <Spinner /> : <SignInPage />}</main>
      </>
    );
  }
  if (here.page === "model") {
    return <WorkspacePage key={`${signedIn.token} ${here.model}`} session={signedIn} model={here.model} />;
  }
  return (
    <>
      <TopBar>
        <nav aria-label={t("pages")}>
          <a href="#/" aria-current={here.page === "models" ? "page" : undefined}>
            {t("models")}
          </a>
          {signedIn.role === "admin" && (
            <a href="#/admin" aria-current={here.page === "admin" ? "page" : undefined}>
              {t("admin")}
            </a>
          )}
        </nav>
      </TopBar>
      <main class="app-page">
        <Boundary key={`${signedIn.token} ${here.page}`}>
          {here.page === "admin" ? <AdminPage /> : <ModelsPage />}
        </Boundary>
      </main>
    </>
  );
}

export function App(): JSX.Element {
  return (
    <>
      <ActivityIndicator />
      <Page />
      {session.value && <Confirmation key={session.value.token} />}
      <Toasts />
    </>
  );
}
