import type { JSX } from "preact";
import { projectRoute } from "../app/route.ts";
import { t } from "../workspace-page/texts.ts";

interface Props {
  readonly project: string;
  /** Of the project's page, to which it leads back. */
  readonly tab?: string;
  readonly title: string;
}

export function ProjectTitle({ project, tab, title }: Props): JSX.Element {
  const slash = (
    <span class="muted" aria-hidden="true">
      /
    </span>
  );
  return (
    <>
      {slash}
      <a class="top-bar-project" href={`#${projectRoute(project, tab)}`} title={t("openProject", { project })}>
        {project}
      </a>
      {slash}
      <h1>{title}</h1>
    </>
  );
}
