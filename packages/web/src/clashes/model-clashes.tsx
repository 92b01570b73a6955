import type { JSX } from "preact";
import { modelRoute } from "../app/route.ts";
import { session } from "../app/session.ts";
import { Empty } from "../ui/states.tsx";
import { useWorkspace } from "../workspace/workspace.ts";
import { ClashAlert } from "./clash-alert.tsx";
import { ClashPane, ClashTabLabel } from "./clash-pane.tsx";
import { t } from "./texts.ts";

/** The open model's project, unless the token is bound to one model and so cannot read it. */
export function useClashProject(): string | undefined {
  const { project } = useWorkspace();
  return session.value?.model === undefined ? project : undefined;
}

/** The clashes of the open model. */
export function ModelClashes(): JSX.Element | null {
  const { model, branch, revision } = useWorkspace();
  const project = useClashProject();
  if (project === undefined) return null;
  if (branch === undefined) return <ClashPane project={project} model={model} revision={revision.value} />;
  return (
    <Empty>
      {t("onBranch")}
      <a href={`#${modelRoute(model, { review: branch })}`}>{t("openReview")}</a>
    </Empty>
  );
}

export function ModelClashesLabel(): JSX.Element {
  const { model, branch } = useWorkspace();
  const project = useClashProject();
  return project === undefined || branch !== undefined ? (
    <span>{t("clashes")}</span>
  ) : (
    <ClashTabLabel project={project} model={model} />
  );
}

export function ModelClashAlert({ onShow }: { readonly onShow: () => void }): JSX.Element | null {
  const { branch } = useWorkspace();
  const project = useClashProject();
  if (project === undefined || branch !== undefined) return null;
  return <ClashAlert project={project} onShow={onShow} />;
}
