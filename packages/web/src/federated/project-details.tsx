import type { ComponentChildren, JSX } from "preact";
import { ClashPane, ClashTabLabel } from "../clashes/clash-pane.tsx";
import { IssuePane } from "../issues/issue-pane.tsx";
import { t as issueText } from "../issues/texts.ts";
import { Empty } from "../ui/states.tsx";
import type { Viewer } from "../view/viewer.ts";
import { WorkspaceContext } from "../workspace/workspace.ts";
import { Details, modelPanels, type Panel } from "../workspace-page/details.tsx";
import { MoveTogether } from "./move-together.tsx";
import type { OpenModels } from "./open-models.ts";
import { t } from "./texts.ts";

interface Props {
  readonly open: OpenModels;
  readonly project: string;
  readonly viewer?: Viewer;
  /** Some of the project's models are still to come. */
  readonly isOpening: boolean;
}

/** Shows a panel for one model, and lets the user choose among those that hold the selection. */
function InActiveModel({ open, children }: { open: OpenModels; children: ComponentChildren }): JSX.Element {
  const active = open.active.value;
  if (!active) return <Empty>{t("noModelOpen")}</Empty>;
  const choices = open.selecting.value.length > 0 ? open.selecting.value : open.workspaces.value;
  return (
    <>
      <fieldset class="federated-choices" aria-label={t("detailsOf")}>
        {choices.map((workspace) => (
          <button
            key={workspace.model}
            type="button"
            aria-pressed={workspace === active}
            onClick={() => open.choose(workspace)}
          >
            {workspace.model}
            {choices.length > 1 && workspace.selection.value.length > 0 && ` · ${workspace.selection.value.length}`}
          </button>
        ))}
        {!active.canEdit && <span class="muted">{t("readOnlyModel")}</span>}
      </fieldset>
      <WorkspaceContext.Provider key={active.model} value={active}>
        {children}
      </WorkspaceContext.Provider>
    </>
  );
}

function Clashes({ open, project }: Pick<Props, "open" | "project">): JSX.Element {
  const revision = open.workspaces.value.reduce((sum, workspace) => sum + workspace.revision.value, 0);
  return <ClashPane project={project} revision={revision} />;
}

export function ProjectDetails({ open, project, viewer, isOpening }: Props): JSX.Element {
  const panels: Panel[] = modelPanels().map((panel) => ({
    ...panel,
    content: (
      <>
        {panel.id === "inspector" && <MoveTogether open={open} viewer={viewer} />}
        <InActiveModel open={open}>{panel.content}</InActiveModel>
      </>
    ),
  }));
  panels.splice(
    2,
    0,
    {
      id: "clashes",
      label: <ClashTabLabel project={project} />,
      content: <Clashes open={open} project={project} />,
    },
    {
      id: "issues",
      label: issueText("issues"),
      content: <IssuePane project={project} workspaces={open.workspaces.value} isOpening={isOpening} />,
    },
  );
  return <Details panels={panels} />;
}
