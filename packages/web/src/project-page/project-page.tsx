import type { JSX } from "preact";
import type { ProjectSummary } from "#protocol";
import { Loaded } from "../admin/parts.tsx";
import { useReading } from "../admin/requests.ts";
import { api } from "../app/api.ts";
import { useShown } from "../app/use-address.ts";
import { Activity } from "../project/activity.tsx";
import { Members } from "../project/members.tsx";
import { Milestones } from "../project/milestones.tsx";
import { ProjectBar } from "../project/project-bar.tsx";
import { projectPath } from "../project/project-path.ts";
import { Rules } from "../project/rules.tsx";
import { projectTab } from "../project/sections.ts";
import { Boundary } from "../ui/boundary.tsx";
import { ModelsWithNextSteps } from "./next-steps.tsx";
import { Reviews } from "./reviews.tsx";
import { Schedules } from "./schedules.tsx";
import "../project/project.css";
import { useEffect } from "preact/hooks";

/** A change of the user's role shows within this time. */
const REFRESH_MS = 10_000;

const PANELS = {
  models: ModelsWithNextSteps,
  reviews: Reviews,
  schedules: Schedules,
  milestones: Milestones,
  members: Members,
  activity: Activity,
  rules: Rules,
};

export function ProjectPage({ name }: { readonly name: string }): JSX.Element {
  const summary = useReading(() => api<ProjectSummary>("GET", projectPath(name)), REFRESH_MS);
  const tab = useShown("tab");
  // The next tab may offer the project's models, to which this one may have added.
  useEffect(() => void (summary.data && summary.reload()), [tab]);
  return (
    <>
      <ProjectBar project={name} role={summary.data?.role} />
      <main class="app-page">
        <div class="admin project">
          <Loaded reading={summary}>
            {(project) => {
              const active = projectTab(tab, project.role);
              const Panel = PANELS[active];
              return (
                <Boundary key={`${active} ${project.role}`}>
                  <Panel project={project} />
                </Boundary>
              );
            }}
          </Loaded>
        </div>
      </main>
    </>
  );
}
