import type { MemberRole } from "#protocol";
import type { Route } from "../app/address.ts";
import { isNarrow } from "../app/narrow-screen.ts";
import { projectRoute, projectViewRoute } from "../app/route.ts";

const FOR_READERS = [
  ...["models", "view", "reviews", "clashes", "issues"],
  ...["schedules", "milestones", "members", "activity"],
] as const;
export type Section = (typeof FOR_READERS)[number] | "rules";

/** These stand beside the building. Each of the others is a tab of the project's page. */
const IN_VIEW = ["view", "clashes", "issues"] as const;
export type ProjectTab = Exclude<Section, (typeof IN_VIEW)[number]>;
const isTab = (section: Section): section is ProjectTab => !IN_VIEW.some((each) => each === section);

export function sectionsFor(role: MemberRole): readonly Section[] {
  if (role === "client") return ["milestones", "activity"];
  return role === "manager" ? [...FOR_READERS, "rules"] : FOR_READERS;
}

export function addressOf(project: string, section: Section): string {
  if (isTab(section)) return projectRoute(project, section === "models" ? undefined : section);
  if (section !== "view") return projectViewRoute(project, { tab: section });
  return projectViewRoute(project, { pane: isNarrow.value ? "view" : undefined });
}

/** The first that the role has, unless it has the one that the address names. */
export function projectTab(tab: string | undefined, role: MemberRole): ProjectTab {
  const tabs = sectionsFor(role).filter(isTab);
  return tabs.find((each) => each === tab) ?? tabs[0];
}

export function openSection(here: Route, tab: string | undefined, role: MemberRole): Section {
  if (here.page === "model") return (here.review ?? here.view) === undefined ? "models" : "reviews";
  if (here.page !== "project-view") return projectTab(tab, role);
  return here.at === undefined ? (IN_VIEW.find((each) => each === tab) ?? "view") : "milestones";
}
