import { Flag } from "lucide-preact";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { ApprovalRequest, Milestone, ProjectSummary } from "#protocol";
import { Loaded, Section, Time } from "../admin/parts.tsx";
import { useAction, useReading } from "../admin/requests.ts";
import { api, download } from "../app/api.ts";
import { go, projectViewRoute } from "../app/route.ts";
import { Button } from "../ui/button.tsx";
import { Refusal } from "../ui/form-dialog.tsx";
import { MilestoneChanges } from "./milestone-changes.tsx";
import { DecisionDialog, MilestoneDialog } from "./milestone-dialogs.tsx";
import { MilestoneTable } from "./milestone-table.tsx";
import { projectPath } from "./project-path.ts";
import { t } from "./texts.ts";

const REFRESH_MS = 10_000;

export function Milestones({ project }: { readonly project: ProjectSummary }): JSX.Element {
  const path = projectPath(project.project, "milestones");
  const list = useReading(() => api<{ milestones: Milestone[] }>("GET", path), REFRESH_MS);
  const [isMaking, setMaking] = useState(false);
  const making = (
    <Button variant="primary" icon={Flag} onClick={() => setMaking(true)}>
      {t("newMilestone")}
    </Button>
  );
  return (
    <Section title={t("milestones")} hint={t("milestonesHint")} actions={project.role === "manager" && making}>
      <Loaded reading={list}>
        {({ milestones }) =>
          milestones.length === 0 ? (
            <p class="admin-table admin-none">{t("noMilestones")}</p>
          ) : (
            milestones.map((each) => <Card key={each.name} project={project} milestone={each} reload={list.reload} />)
          )
        }
      </Loaded>
      {isMaking && (
        <MilestoneDialog
          onSubmit={(body) => api("POST", path, { body }).then(list.reload)}
          onClose={() => setMaking(false)}
        />
      )}
    </Section>
  );
}

interface CardProps {
  readonly project: ProjectSummary;
  readonly milestone: Milestone;
  readonly reload: () => Promise<void>;
}

function Card({ project: { project, role }, milestone, reload }: CardProps): JSX.Element {
  const { name, state, suitability, comment, revisions, by, time, supersededBy, approvals } = milestone;
  const [open, setOpen] = useState<ApprovalRequest["decision"] | "table" | "changes">();
  const action = useAction();
  const close = (): void => setOpen(undefined);
  const exportIt = (): Promise<void> =>
    download(projectPath(project, "export"), { at: name }, `${project} ${name}.zip`);
  return (
    <article class="project-card" aria-label={name}>
      <header>
        <h3>{name}</h3>
        <span class="badge">{t(state)}</span>
        {suitability && <span class="badge">{suitability}</span>}
        {supersededBy && <span class="muted">{t("supersededBy", { name: supersededBy })}</span>}
        <span class="muted project-when">
          {by} · <Time at={time} />
        </span>
      </header>
      {comment && <p>{comment}</p>}
      <p class="muted">
        {Object.entries(revisions)
          .map(([model, n]) => `${model}, ${t("revision", { n })}`)
          .join(" · ")}
      </p>
      <ul>
        {approvals.map((each, at) => (
          <li key={at} data-decision={each.decision}>
            <strong>{t(each.decision === "approve" ? "approved" : "rejected", { user: each.user })}</strong>{" "}
            {each.comment}{" "}
            <span class="muted">
              <Time at={each.time} />
            </span>
          </li>
        ))}
      </ul>
      <Refusal error={action.error} />
      <footer>
        <Button onClick={() => setOpen("table")}>{t("open")}</Button>
        <Button onClick={() => go(projectViewRoute(project, { at: name }))}>{t("seeIn3d")}</Button>
        {role !== "client" && <Button onClick={() => setOpen("changes")}>{t("compare")}</Button>}
        <Button aria-busy={action.busy} onClick={() => action.run(exportIt)}>
          {t("export")}
        </Button>
        <Button onClick={() => setOpen("approve")}>{t("approve")}</Button>
        <Button onClick={() => setOpen("reject")}>{t("reject")}</Button>
      </footer>
      {open === "changes" && <MilestoneChanges project={project} from={name} onClose={close} />}
      {open === "table" && <MilestoneTable project={project} at={name} onClose={close} />}
      {(open === "approve" || open === "reject") && (
        <DecisionDialog
          name={name}
          decision={open}
          onSubmit={(body) => api("POST", projectPath(project, "milestones", name, "approvals"), { body }).then(reload)}
          onClose={close}
        />
      )}
    </article>
  );
}
