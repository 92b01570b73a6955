import { useEffect, useLayoutEffect, useRef } from "preact/hooks";
import type { IssueSettings, MemberList, MemberRole, ProjectSummary } from "#protocol";
import { type Reading, useReading } from "../admin/requests.ts";
import { type Query, request } from "../app/api.ts";
import { followProject } from "../app/follow-project.ts";
import { projectPath } from "../project/project-path.ts";

export const issuesPath = (project: string, ...more: string[]): string => projectPath(project, "issues", ...more);

/** Without the sign of activity, since most readings follow what someone else did. */
export async function readQuietly<Answer>(path: string, query?: Query): Promise<Answer> {
  return (await request("GET", path, { query })).json();
}

/** Reads again at each of the project's records, and when `inputs` change. Records during a reading share the next. */
export function useProjectReading<Data>(
  project: string,
  read: () => Promise<Data>,
  inputs: unknown[] = [],
): Reading<Data> {
  const newest = useRef(read);
  newest.current = read;
  const reading = useReading(() => newest.current());
  useEffect(() => {
    let last = Promise.resolve();
    let isQueued = false;
    function queue(): void {
      if (isQueued) return;
      isQueued = true;
      last = last.then(() => {
        isQueued = false;
        return reading.reload();
      });
    }
    return followProject(project, { onChange: queue, onFailure: queue });
  }, [project]);
  const isFirst = useRef(true);
  useLayoutEffect(() => {
    if (!isFirst.current) void reading.reload();
    isFirst.current = false;
  }, inputs);
  return reading;
}

/** What the fields of a project's issues offer, and what the user may do. */
export interface Choices extends IssueSettings {
  readonly role: MemberRole;
  /** Those who can see issues. */
  readonly users: readonly string[];
}

export function useChoices(project: string): Reading<Choices> {
  return useProjectReading(project, async () => {
    const [{ role }, settings, { members }] = await Promise.all([
      readQuietly<ProjectSummary>(projectPath(project)),
      readQuietly<IssueSettings>(projectPath(project, "issue-settings")),
      readQuietly<MemberList>(projectPath(project, "members")),
    ]);
    return { ...settings, role, users: members.flatMap((member) => (member.role === "client" ? [] : member.user)) };
  });
}

/** A GUID for something new, so that sending it twice makes one. `crypto.randomUUID` exists only under HTTPS. */
export function newId(): string {
  const digit = (): number => crypto.getRandomValues(new Uint8Array(1))[0] % 16;
  return "xxxxxxxx-xxxx-4xxx-8xxx-xxxxxxxxxxxx".replace(/x/g, () => digit().toString(16));
}
