import type { ComponentChildren, JSX } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import type { MemberRole, ProjectSummary } from "#protocol";
import { request } from "../app/api.ts";
import { projectRoute, route } from "../app/route.ts";
import { session } from "../app/session.ts";
import { TopBar } from "../app/top-bar.tsx";
import { useShown } from "../app/use-address.ts";
import { t } from "./navigation-texts.ts";
import { projectPath } from "./project-path.ts";
import { addressOf, openSection, sectionsFor } from "./sections.ts";
import { t as projectText } from "./texts.ts";
import "./project-bar.css";

/** The last that was known of each project, so that the links stand still from page to page. */
const roles = new Map<string, MemberRole>();
session.subscribe(() => roles.clear());

function useRole(project: string, given?: MemberRole): MemberRole | undefined {
  const [, setRead] = useState<MemberRole>();
  if (given) roles.set(project, given);
  const isKnown = roles.has(project);
  useEffect(() => {
    if (isKnown || route.peek().page !== "model") return;
    // Without an answer the links are a viewer's, which anyone who has a model open is at least.
    request("GET", projectPath(project))
      .then((response): Promise<ProjectSummary> => response.json())
      .then(({ role }) => {
        roles.set(project, role);
        setRead(role);
      })
      .catch(() => undefined);
  }, [project, isKnown]);
  return roles.get(project) ?? (route.value.page === "model" ? "viewer" : undefined);
}

function Sections({ project, role }: { readonly project: string; readonly role?: MemberRole }): JSX.Element {
  const known = useRole(project, role);
  const tab = useShown("tab");
  const open = known && openSection(route.value, tab, known);
  const bar = useRef<HTMLElement>(null);
  // A phone has room for only some. Not `scrollIntoView`, which would also move the start of the Tab key's way.
  useLayoutEffect(() => {
    const link = bar.current?.querySelector<HTMLElement>("[aria-current]");
    if (link) bar.current?.scrollTo({ left: link.offsetLeft - (bar.current.clientWidth - link.offsetWidth) / 2 });
  }, [open]);
  return (
    <nav ref={bar} class="project-sections" aria-label={t("navigation")}>
      {(known ? sectionsFor(known) : []).map((section) => (
        <a key={section} href={`#${addressOf(project, section)}`} aria-current={section === open ? "page" : undefined}>
          {t(section)}
        </a>
      ))}
    </nav>
  );
}

interface Props {
  /** Absent for a model that is in none. */
  readonly project?: string;
  /** The user's, if the page has read it. */
  readonly role?: MemberRole;
  /** What is open in the project. Absent on the project's own page. */
  readonly title?: string;
  /** What follows the title. */
  readonly children?: ComponentChildren;
  readonly end?: ComponentChildren;
}

const Slash = (): JSX.Element => (
  <span class="muted" aria-hidden="true">
    /
  </span>
);

/** The top of every page of a project or a model: where the user is, and under it the way to the project's other pages. */
export function ProjectBar({ project: name, role, title, children, end }: Props): JSX.Element {
  // A token that is bound to one model cannot read its project.
  const project = session.value?.model === undefined ? name : undefined;
  return (
    <>
      <TopBar end={end}>
        <Slash />
        {project !== undefined && title !== undefined && (
          <>
            <a class="top-bar-project" href={`#${projectRoute(project)}`} title={t("openProject", { project })}>
              {project}
            </a>
            <Slash />
          </>
        )}
        <h1>
          {title ?? name}
          {title === undefined && role && " "}
          {title === undefined && role && <span class="badge">{projectText(role)}</span>}
        </h1>
        {children}
      </TopBar>
      {project !== undefined && <Sections project={project} role={role} />}
    </>
  );
}
