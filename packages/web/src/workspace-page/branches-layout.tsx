import type { JSX } from "preact";
import { TopBar } from "../app/top-bar.tsx";
import { BranchesPage } from "../branches/branches-page.tsx";
import { ConnectionStatus } from "../connection/connection.tsx";
import { ReviewPage } from "../review/review-page.tsx";
import { Boundary } from "../ui/boundary.tsx";
import { ModelTitle } from "./model-title.tsx";

/** In place of the editor's panes: the review of one branch, or else the list of them. */
export function BranchesLayout({ review }: { readonly review?: string }): JSX.Element {
  return (
    <>
      <TopBar end={<ConnectionStatus />}>
        <ModelTitle />
      </TopBar>
      <main class="app-page">
        <Boundary key={review}>{review === undefined ? <BranchesPage /> : <ReviewPage name={review} />}</Boundary>
      </main>
    </>
  );
}
