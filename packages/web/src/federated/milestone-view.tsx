import type { JSX } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import type { MemberRole, Milestone } from "#protocol";
import { useReading } from "../admin/requests.ts";
import { api } from "../app/api.ts";
import { listModels } from "../models/use-models.ts";
import { ProjectBar } from "../project/project-bar.tsx";
import { projectPath } from "../project/project-path.ts";
import { Failure, Spinner } from "../ui/states.tsx";
import { Surface } from "../view/surface.tsx";
import { Toolbar } from "../view/toolbar.tsx";
import type { Viewer } from "../view/viewer.ts";
import { ColourByModel, ModelHeading } from "./model-heading.tsx";
import { t } from "./texts.ts";

/** Its models, under the names that they have now. */
async function readModels(project: string, at: string): Promise<string[]> {
  const [{ modelIds }, listed] = await Promise.all([
    api<Milestone>("GET", projectPath(project, "milestones", at)),
    listModels(project),
  ]);
  return Object.entries(modelIds).map(([name, id]) => listed.find((each) => each.id === id)?.model ?? name);
}

interface Props {
  readonly project: string;
  readonly role?: MemberRole;
  readonly at: string;
}

/** The project as it was at a milestone. It needs no socket, which a client does not get. */
export function MilestoneView({ project, role, at }: Props): JSX.Element {
  const { data: models, error, reload } = useReading(() => readModels(project, at));
  const [viewer, setViewer] = useState<Viewer>();
  useLayoutEffect(() => {
    for (const model of models ?? []) viewer?.add({ model, at });
  }, [viewer, models]);
  return (
    <>
      <ProjectBar project={project} role={role} title={at} />
      <main class="workspace-view">
        {!models && (error ? <Failure error={error} retry={reload} /> : <Spinner />)}
        {models && <Surface onOpen={setViewer}>{(shown) => shown && <Toolbar viewer={shown} />}</Surface>}
        {models && viewer && (
          <section class="view-card federated-legend" aria-label={t("models")}>
            <header>
              <h2>{t("models")}</h2>
              <ColourByModel viewer={viewer} />
            </header>
            {models.map((model) => (
              <ModelHeading key={model} model={model} viewer={viewer}>
                <span class="federated-name" title={model}>
                  <span>{model}</span>
                </span>
              </ModelHeading>
            ))}
          </section>
        )}
      </main>
    </>
  );
}
