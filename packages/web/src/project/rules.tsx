import type { JSX } from "preact";
import type { ProjectSummary } from "#protocol";
import { RuleSettingsForm } from "../admin/rules.tsx";
import { projectPath } from "./project-path.ts";
import { t } from "./texts.ts";

export function Rules({ project: { project, models } }: { readonly project: ProjectSummary }): JSX.Element {
  return <RuleSettingsForm root={projectPath(project, "rules")} hint={t("rulesHint")} model={models[0]} />;
}
