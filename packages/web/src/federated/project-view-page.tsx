import type { JSX } from "preact";
import type { ProjectSummary } from "#protocol";
import { useReading } from "../admin/requests.ts";
import { api } from "../app/api.ts";
import type { Session } from "../app/session.ts";
import { ProjectBar } from "../project/project-bar.tsx";
import { projectPath } from "../project/project-path.ts";
import { Empty, Failure, Spinner } from "../ui/states.tsx";
import { LiveProject } from "./live-project.tsx";
import { MilestoneView } from "./milestone-view.tsx";
import { t } from "./texts.ts";
import "./federated.css";

/** A change of the user's role shows within this time. */
const REFRESH_MS = 10_000;

interface Props {
  readonly session: Session;
  readonly place: { readonly project: string; readonly at?: string };
}

/** All of a project's models in 3D: as they are, or at a milestone. */
export function ProjectViewPage({ session, place: { project, at } }: Props): JSX.Element {
  const { data, error, reload } = useReading(() => api<ProjectSummary>("GET", projectPath(project)), REFRESH_MS);
  if (at !== undefined) return <MilestoneView key={at} project={project} role={data?.role} at={at} />;
  if (data && data.role !== "client") return <LiveProject session={session} project={data} />;
  return (
    <>
      <ProjectBar project={project} role={data?.role} title={t("allModels")} />
      <main class="app-page">
        {data ? <Empty>{t("onlyMilestones")}</Empty> : error ? <Failure error={error} retry={reload} /> : <Spinner />}
      </main>
    </>
  );
}
