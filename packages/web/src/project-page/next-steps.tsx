import {
  Box,
  GitPullRequest,
  ListChecks,
  type LucideIcon,
  MessagesSquare,
  ScanSearch,
  Table2,
  Users,
} from "lucide-preact";
import type { JSX } from "preact";
import {
  type ClashTest,
  EXAMPLE_PROJECT,
  type Inbox,
  type IssueList,
  type ModelSummary,
  type ProjectRules,
  type ProjectSummary,
  type Schedule,
} from "#protocol";
import { useReading } from "../admin/requests.ts";
import { api } from "../app/api.ts";
import { issueRoute, modelRoute, projectViewRoute } from "../app/route.ts";
import { ModelsPage } from "../models/models.tsx";
import { readPreference, writePreference } from "../preferences/preferences.ts";
import { projectPath } from "../project/project-path.ts";
import { addressOf } from "../project/sections.ts";
import { Refusal } from "../ui/form-dialog.tsx";
import { t } from "./next-step-texts.ts";
import "./next-steps.css";

const REFRESH_MS = 10_000;
const FOLDED = "next-steps-folded";

interface Step {
  readonly icon: LucideIcon;
  readonly title: string;
  readonly hint: string;
  readonly address: string;
}

/** What the project has so far, and what waits in it. */
interface Progress {
  readonly tests: readonly ClashTest[];
  readonly issue?: IssueList["issues"][number];
  readonly review?: Inbox["reviews"][number];
  readonly ids: ProjectRules["ids"];
  readonly schedule?: Schedule;
}

async function readProgress(project: string): Promise<Progress> {
  const [{ tests }, { issues }, { reviews }, { ids }, { schedules }] = await Promise.all([
    api<{ tests: ClashTest[] }>("GET", projectPath(project, "clash-tests")),
    api<IssueList>("GET", projectPath(project, "issues"), { query: { open: true, limit: 1 } }),
    api<Inbox>("GET", "/v1/me/inbox"),
    api<ProjectRules>("GET", projectPath(project, "rules")),
    api<{ schedules: Schedule[] }>("GET", projectPath(project, "schedules")),
  ]);
  const review = reviews.find((each) => each.project === project);
  return { tests, issue: issues.at(0), review, ids, schedule: schedules.at(0) };
}

/** Only those that the user's role allows. */
function stepsOf({ project, role }: ProjectSummary, models: readonly string[], progress: Progress): Step[] {
  const { tests, issue, review, ids, schedule } = progress;
  const steps: Step[] = [];
  const add = (icon: LucideIcon, title: string, hint: string, address: string): void =>
    void steps.push({ icon, title, hint, address });
  const clashes = tests.reduce((sum, { standing }) => sum + standing, 0);

  add(Box, t("look"), t("lookHint", { n: models.length }), addressOf(project, "view"));
  if (clashes > 0) add(ScanSearch, t("clashes", { n: clashes }), t("clashesHint"), addressOf(project, "clashes"));
  if (tests.length === 0 && role !== "viewer")
    add(ScanSearch, t("addTest"), t("addTestHint"), addressOf(project, "clashes"));
  if (issue) add(MessagesSquare, t("issue"), `#${issue.number} ${issue.title}`, issueRoute(project, issue.id));
  if (review) {
    const { model, branch, by } = review;
    add(GitPullRequest, t("review", { branch }), t("reviewHint", { by, model }), modelRoute(model, { review: branch }));
  }
  if (ids.length > 0) {
    const files = ids.map(({ name }) => name).join(", ");
    add(ListChecks, t("findings"), t("findingsHint", { files }), projectViewRoute(project, { tab: "findings" }));
  } else if (role === "manager") add(ListChecks, t("addIds"), t("addIdsHint"), addressOf(project, "rules"));
  if (schedule && role !== "viewer") {
    const { name, models: [model] = models } = schedule;
    add(Table2, t("schedule"), t("scheduleHint", { name }), modelRoute(model ?? models[0], {}, { schedule: name }));
  }
  if (role === "manager") add(Users, t("team"), t("teamHint"), addressOf(project, "members"));
  return steps;
}

function NextSteps({
  project,
  models,
}: {
  readonly project: ProjectSummary;
  readonly models: readonly string[];
}): JSX.Element {
  const { data, error, reload } = useReading(() => readProgress(project.project), REFRESH_MS);
  return (
    <details
      class="next-steps"
      open={readPreference(FOLDED) === undefined}
      onToggle={({ currentTarget }) => writePreference(FOLDED, currentTarget.open ? undefined : "yes")}
    >
      <summary>{t("nextSteps")}</summary>
      {project.project === EXAMPLE_PROJECT && <p>{t("example")}</p>}
      <Refusal error={error} retry={reload} />
      <ol>
        {data &&
          stepsOf(project, models, data).map(({ icon: Icon, title, hint, address }) => (
            <li key={address}>
              <Icon size={18} aria-hidden="true" />
              <a href={`#${address}`}>{title}</a>
              <span>{hint}</span>
            </li>
          ))}
      </ol>
    </details>
  );
}

/** A project's first screen: what to do next, above its models. */
export function ModelsWithNextSteps({ project }: { readonly project: ProjectSummary }): JSX.Element {
  function lead(all: readonly ModelSummary[]): JSX.Element | undefined {
    const models = all.filter(({ archived }) => !archived).map(({ model }) => model);
    return models.length > 0 ? <NextSteps project={project} models={models} /> : undefined;
  }
  return <ModelsPage project={project} lead={lead} />;
}
