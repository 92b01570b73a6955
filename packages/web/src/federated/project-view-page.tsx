import type { JSX } from "preact";
import type { ProjectSummary } from "#protocol";
import { useReading } from "../admin/requests.ts";
import { api } from "../app/api.ts";
import type { ProjectView } from "../app/route.ts";
import type { Session } from "../app/session.ts";
import { TopBar } from "../app/top-bar.tsx";
import { projectPath } from "../project/project-path.ts";
import { Empty, Failure, Spinner } from "../ui/states.tsx";
import { LiveProject } from "./live-project.tsx";
import { MilestoneView } from "./milestone-view.tsx";
import { ProjectTitle } from "./project-title.tsx";
import { t } from "./texts.ts";
import "./federated.css";

/** A change of the user's role shows within this time. */
const REFRESH_MS = 10_000;

interface Props {
  readonly session: Session;
  readonly place: ProjectView & { readonly project: string };
}

/** All of a project's models in 3D: as they are, or at a milestone. */
export function ProjectViewPage({ session, place: { project, clash, issue, at } }: Props): JSX.Element {
  const { data, error, reload } = useReading(() => api<ProjectSummary>("GET", projectPath(project)), REFRESH_MS);
  if (at !== undefined) return <MilestoneView key={at} project={project} at={at} />;
  if (data && data.role !== "client")
    return <LiveProject session={session} project={data} clash={clash} issue={issue} />;
  return (
    <>
      <TopBar>
        <ProjectTitle project={project} title={t("allModels")} />
      </TopBar>
      <main class="app-page">
        {data ? <Empty>{t("onlyMilestones")}</Empty> : error ? <Failure error={error} retry={reload} /> : <Spinner />}
      </main>
    </>
  );
}
