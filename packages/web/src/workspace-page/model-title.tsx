import type { JSX } from "preact";
import { projectRoute } from "../app/route.ts";
import { session } from "../app/session.ts";
import { BranchSwitcher } from "../branches/switcher.tsx";
import { useWorkspace } from "../workspace/workspace.ts";
import { t } from "./texts.ts";

/** The project, the model and the branch, in the top bar. */
export function ModelTitle(): JSX.Element {
  const { model, project } = useWorkspace();
  return (
    <>
      <span class="muted" aria-hidden="true">
        /
      </span>
      {project !== undefined && !session.value?.model && (
        <>
          <a class="top-bar-project" href={`#${projectRoute(project)}`} title={t("openProject", { project })}>
            {project}
          </a>
          <span class="muted" aria-hidden="true">
            /
          </span>
        </>
      )}
      <h1>{model}</h1>
      <BranchSwitcher />
    </>
  );
}
