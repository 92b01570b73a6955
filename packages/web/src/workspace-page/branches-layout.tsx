import type { JSX } from "preact";
import { BranchesPage } from "../branches/branches-page.tsx";
import { BranchSwitcher } from "../branches/switcher.tsx";
import { ConnectionStatus } from "../connection/connection.tsx";
import { ProjectBar } from "../project/project-bar.tsx";
import { ReviewPage } from "../review/review-page.tsx";
import { Boundary } from "../ui/boundary.tsx";
import { useWorkspace } from "../workspace/workspace.ts";
import { useSelectionInAddress } from "./page-address.ts";

/** In place of the editor's panes: the review of one branch, or else the list of them. */
export function BranchesLayout({ review }: { readonly review?: string }): JSX.Element {
  const workspace = useWorkspace();
  useSelectionInAddress(() => [workspace], review !== undefined);
  return (
    <>
      <ProjectBar project={workspace.project} title={workspace.model} end={<ConnectionStatus />}>
        <BranchSwitcher review={review} />
      </ProjectBar>
      <main class="app-page">
        <Boundary key={review}>{review === undefined ? <BranchesPage /> : <ReviewPage name={review} />}</Boundary>
      </main>
    </>
  );
}
