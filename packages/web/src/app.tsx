import type { JSX } from "preact";
import { useLayoutEffect } from "preact/hooks";
import { ActivityIndicator } from "./activity/indicator.tsx";
import { AccountPage } from "./admin/account.tsx";
import { AdminPage } from "./admin/admin.tsx";
import { t as accountTexts } from "./app/account-texts.ts";
import { type Route, writeAddress } from "./app/address.ts";
import { invitationSecret } from "./app/invitation.ts";
import { InvitationPage } from "./app/invitation-page.tsx";
import { route } from "./app/route.ts";
import { serverPages } from "./app/server-pages.ts";
import { session } from "./app/session.ts";
import { signingIn } from "./app/sign-in.ts";
import { SignInPage } from "./app/sign-in-page.tsx";
import { t } from "./app/texts.ts";
import { TopBar } from "./app/top-bar.tsx";
import { ProjectViewPage } from "./federated/project-view-page.tsx";
import { InboxPage } from "./inbox/inbox-page.tsx";
import { ModelsPage } from "./models/models.tsx";
import { ProjectsPage } from "./project/projects-page.tsx";
import { ProjectPage } from "./project-page/project-page.tsx";
import { Boundary } from "./ui/boundary.tsx";
import { Confirmation } from "./ui/dialog.tsx";
import { SkipLink } from "./ui/skip-link.tsx";
import { Spinner } from "./ui/states.tsx";
import { Toasts } from "./ui/toast.tsx";
import { WorkspacePage } from "./workspace-page/workspace-page.tsx";
import "./app/app.css";

function titleOf(here: Route): string {
  if (here.page === "model") return [here.review ?? here.branch, here.model].filter(Boolean).join(" · ");
  if (here.page === "account") return accountTexts("account");
  if (here.page === "project" || here.page === "project-view") return here.project;
  return t(here.page);
}

/** A member's home is their projects. */
function Content({ here, isMember }: { readonly here: Route; readonly isMember: boolean }): JSX.Element {
  if (here.page === "account") return <AccountPage />;
  if (here.page === "inbox") return <InboxPage />;
  if (here.page === "admin") return <AdminPage />;
  return here.page === "projects" || isMember ? <ProjectsPage isHome={here.page !== "projects"} /> : <ModelsPage />;
}

function Page(): JSX.Element {
  const here = route.value;
  const signedIn = session.value;
  const title = titleOf(here);
  useLayoutEffect(() => {
    document.title = signedIn ? `${title} · ifcsync` : "ifcsync";
  }, [title, signedIn]);

  const secret = invitationSecret.value;
  if (secret !== undefined) {
    return (
      <>
        <TopBar />
        <main class="app-page">
          <InvitationPage key={secret} secret={secret} />
        </main>
      </>
    );
  }
  if (!signedIn) {
    return (
      <>
        <TopBar />
        <main class="app-page">{signingIn.value ? <Spinner /> : <SignInPage />}</main>
      </>
    );
  }
  if (here.page === "model") {
    return (
      <WorkspacePage key={JSON.stringify([signedIn.token, here.model, here.branch])} session={signedIn} place={here} />
    );
  }
  if (here.page === "project")
    return <ProjectPage key={JSON.stringify([signedIn.token, here.project])} name={here.project} />;
  if (here.page === "project-view") {
    return <ProjectViewPage key={JSON.stringify([signedIn.token, here.project])} session={signedIn} place={here} />;
  }
  return (
    <>
      <TopBar>
        <nav aria-label={t("pages")}>
          {serverPages(signedIn).map(({ page, label }) => (
            <a key={page} href={`#${writeAddress({ page })}`} aria-current={here.page === page ? "page" : undefined}>
              {label}
            </a>
          ))}
        </nav>
      </TopBar>
      <main class="app-page">
        <Boundary key={`${signedIn.token} ${here.page}`}>
          <Content here={here} isMember={signedIn.role === "member"} />
        </Boundary>
      </main>
    </>
  );
}

export function App(): JSX.Element {
  return (
    <>
      <SkipLink />
      <ActivityIndicator />
      <Page />
      {session.value && <Confirmation key={session.value.token} />}
      <Toasts />
    </>
  );
}
