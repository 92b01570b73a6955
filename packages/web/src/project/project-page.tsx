import { Box, MessagesSquare } from "lucide-preact";
import type { JSX } from "preact";
import type { MemberRole, ProjectSummary } from "#protocol";
import { Loaded } from "../admin/parts.tsx";
import { useReading } from "../admin/requests.ts";
import { api } from "../app/api.ts";
import { go, issueRoute, projectRoute, projectViewRoute } from "../app/route.ts";
import { ModelsPage } from "../models/models.tsx";
import { t as raisingText } from "../raising/texts.ts";
import { Tabs } from "../ui/tabs.tsx";
import { Activity } from "./activity.tsx";
import { Members } from "./members.tsx";
import { Milestones } from "./milestones.tsx";
import { projectPath } from "./project-path.ts";
import { Rules } from "./rules.tsx";
import { t } from "./texts.ts";
import "./project.css";

/** A change of the user's role shows within this time. */
const REFRESH_MS = 10_000;

const PANELS = { models: ModelsPage, members: Members, milestones: Milestones, activity: Activity, rules: Rules };
type Tab = keyof typeof PANELS;
const FOR_READERS: readonly Tab[] = ["models", "members", "milestones", "activity"];
const TABS: Record<MemberRole, readonly Tab[]> = {
  client: ["milestones", "activity"],
  viewer: FOR_READERS,
  editor: FOR_READERS,
  manager: [...FOR_READERS, "rules"],
};

export function ProjectPage({ name, tab }: { readonly name: string; readonly tab?: string }): JSX.Element {
  const summary = useReading(() => api<ProjectSummary>("GET", projectPath(name)), REFRESH_MS);
  return (
    <div class="admin project">
      <Loaded reading={summary}>
        {(project) => {
          const tabs = TABS[project.role];
          const active = tabs.find((each) => each === tab) ?? tabs[0];
          const Panel = PANELS[active];
          return (
            <>
              <header class="project-heading">
                <h1>
                  {project.project} <span class="badge">{t(project.role)}</span>
                </h1>
                {project.role !== "client" && (
                  <a class="button button-plain project-issues" href={`#${issueRoute(name)}`}>
                    <MessagesSquare size={14} aria-hidden="true" />
                    {raisingText("issues")}
                  </a>
                )}
                {project.role !== "client" && project.models.length > 0 && (
                  <a class="button button-primary" href={`#${projectViewRoute(name)}`}>
                    <Box size={14} aria-hidden="true" />
                    {t("seeAll")}
                  </a>
                )}
              </header>
              <Tabs
                label={project.project}
                tabs={tabs.map((id) => ({ id, label: t(id) }))}
                active={active}
                onChange={(id) => {
                  go(projectRoute(name, id), { replace: true });
                  void summary.reload();
                }}
              >
                <div class="admin-panel">
                  <Panel key={project.role} project={project} />
                </div>
              </Tabs>
            </>
          );
        }}
      </Loaded>
    </div>
  );
}
