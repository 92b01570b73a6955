import { useSignalEffect } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import type { ProjectSummary } from "#protocol";
import { useReading } from "../admin/requests.ts";
import { isNarrow } from "../app/narrow-screen.ts";
import type { Session } from "../app/session.ts";
import { ClashAlert } from "../clashes/clash-alert.tsx";
import { useProjectClashes } from "../clashes/project-clashes.ts";
import { Raising } from "../issues/raise-dialog.tsx";
import { listModels } from "../models/use-models.ts";
import { NoModels } from "../project/no-models.tsx";
import { ProjectBar } from "../project/project-bar.tsx";
import { Boundary } from "../ui/boundary.tsx";
import { Failure, Spinner } from "../ui/states.tsx";
import { Surface } from "../view/surface.tsx";
import { Toolbar } from "../view/toolbar.tsx";
import type { Viewer } from "../view/viewer.ts";
import { showPanel } from "../workspace/panel-request.ts";
import { useFrontPane, useSelectionInAddress } from "../workspace-page/page-address.ts";
import { Pane } from "../workspace-page/pane.tsx";
import { PaneSwitch } from "../workspace-page/pane-switch.tsx";
import { t as pageText } from "../workspace-page/texts.ts";
import { UndoButtons } from "../workspace-page/undo-buttons.tsx";
import { OffsetDialog } from "./offset-dialog.tsx";
import { OpenModels } from "./open-models.ts";
import { ProjectDetails } from "./project-details.tsx";
import { ProjectStatus } from "./project-status.tsx";
import { ProjectTree } from "./project-tree.tsx";
import { t } from "./texts.ts";
import { useDrawnModels } from "./use-drawn-models.ts";
import { useOffsets } from "./use-offsets.ts";

/** A model that joins or leaves shows within this time. */
const REFRESH_MS = 10_000;

interface Props {
  readonly session: Session;
  readonly project: ProjectSummary;
}

export function LiveProject({ session, project }: Props): JSX.Element {
  const name = project.project;
  const open = useMemo(() => new OpenModels(session), []);
  const listed = useReading(() => listModels(name), REFRESH_MS);
  useLayoutEffect(() => open.follow(listed.data?.filter(({ archived }) => !archived) ?? []), [listed.data]);
  useEffect(() => () => open.close(), []);

  const workspaces = open.workspaces.value;
  const [viewer, setViewer] = useState<Viewer>();
  useDrawnModels(viewer, workspaces);
  const offsets = useOffsets(name, viewer);
  // The clashes are read again at each of the project's records, so they tell of a new offset without a second long poll.
  const { reading } = useProjectClashes(name);
  useSignalEffect(() => {
    if (reading.value) void offsets.reload();
  });
  const [offsetOf, setOffsetOf] = useState<string>();
  const [front, setFront] = useFrontPane(project.models.length > 0 ? "view" : "tree");
  const isOpening =
    !listed.data ||
    open.models.value.length !== listed.data.filter(({ archived }) => !archived).length ||
    open.models.value.some(({ workspace, error }) => !workspace && error === undefined);
  useSelectionInAddress(() => open.workspaces.value, !isOpening);
  // A phone fetches the geometry only if it is looked at.
  const hasView = useRef(false);
  hasView.current ||= !isNarrow.value || front === "view";

  return (
    <>
      <ProjectBar project={name} role={project.role} title={t("allModels")} end={<ProjectStatus open={open} />}>
        <span class="top-bar-rule" />
        {workspaces.some(({ canEdit }) => canEdit) ? (
          <UndoButtons clients={workspaces.map(({ client }) => client)} />
        ) : (
          workspaces.length > 0 && <span class="badge">{pageText("readOnly")}</span>
        )}
      </ProjectBar>
      <ClashAlert project={name} onShow={() => showPanel("clashes")} />
      <div class="workspace" data-front={front}>
        <Pane side="left" label={pageText("structure")} initialWidth={300}>
          <Boundary>
            {open.models.value.length > 0 ? (
              <ProjectTree
                open={open}
                viewer={viewer}
                offsets={offsets.data}
                onOffset={project.role === "manager" ? setOffsetOf : undefined}
                onChosen={isNarrow.value ? () => showPanel("inspector") : undefined}
              />
            ) : listed.data ? (
              <NoModels project={name} />
            ) : listed.error ? (
              <Failure error={listed.error} retry={listed.reload} />
            ) : (
              <Spinner />
            )}
          </Boundary>
        </Pane>
        <main class="workspace-view">
          <Boundary>
            {hasView.current && <Surface onOpen={setViewer}>{(shown) => shown && <Toolbar viewer={shown} />}</Surface>}
          </Boundary>
        </main>
        <Pane side="right" label={pageText("details")} initialWidth={380}>
          <ProjectDetails open={open} project={name} viewer={viewer} isOpening={isOpening} />
        </Pane>
      </div>
      {isNarrow.value && <PaneSwitch front={front} workspaces={workspaces} onChange={setFront} />}
      <Raising project={name} />
      {offsetOf !== undefined && (
        <OffsetDialog
          project={name}
          model={offsetOf}
          offset={offsets.data?.get(offsetOf)}
          onSaved={offsets.reload}
          onClose={() => setOffsetOf(undefined)}
        />
      )}
    </>
  );
}
