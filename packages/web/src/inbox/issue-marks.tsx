import { MessageSquare } from "lucide-preact";
import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { CLOSED, type IssueList, RESOLVED } from "#protocol";
import { request } from "../app/api.ts";
import { followProject } from "../app/follow-project.ts";
import { issueRoute } from "../app/route.ts";
import { session } from "../app/session.ts";
import { useWorkspace } from "../workspace/workspace.ts";
import { t } from "./texts.ts";
import { valueText } from "./value-texts.ts";
import "./inbox.css";

const READ = 100;
const SHOWN = 5;

const isDone = (status: string): boolean => status === RESOLVED || status === CLOSED;

/** The issues about one element of the open model. */
export function IssueMarks({ entityKey: key }: { readonly entityKey: string }): JSX.Element | null {
  const { model, project } = useWorkspace();
  // A token that is bound to one model cannot read its project.
  if (project === undefined || session.value?.model !== undefined) return null;
  return <IssuesAbout project={project} model={model} entityKey={key} />;
}

interface AboutProps {
  readonly project: string;
  readonly model?: string;
  readonly entityKey?: string;
  readonly clash?: string;
}

/** Links to the issues about an element or a clash, the unfinished ones first. */
export function IssuesAbout({ project, model, entityKey: key, clash }: AboutProps): JSX.Element | null {
  const [list, setList] = useState<IssueList>();
  useEffect(() => {
    let turn = new AbortController();
    const path = `/v1/projects/${encodeURIComponent(project)}/issues`;
    // The page tells of a lost connection, and the marks are read again when it is back.
    const keep = (): void => {};
    function onChange(): void {
      turn.abort();
      turn = new AbortController();
      request("GET", path, { query: { model, key, clash, limit: READ }, signal: turn.signal })
        .then((response) => response.json())
        .then(setList, keep);
    }
    const stop = followProject(project, { onChange, onFailure: keep });
    return () => {
      stop();
      turn.abort();
    };
  }, [project, model, key, clash]);

  if (!list?.issues.length) return null;
  const issues = list.issues.toSorted((a, b) => Number(isDone(a.status)) - Number(isDone(b.status)));
  return (
    <ul class="issue-marks" aria-label={t("issues")}>
      {issues.slice(0, SHOWN).map(({ id, number, title, status }) => (
        <li key={id}>
          <a href={`#${issueRoute(project, id)}`} title={title}>
            <MessageSquare size={14} aria-hidden="true" />
            <span>{`#${number} ${title}`}</span>
            <span class="badge">{valueText("status", status)}</span>
          </a>
        </li>
      ))}
      {issues.length > SHOWN && (
        <li>
          <a href={`#${issueRoute(project)}`}>{t("moreIssues")}</a>
        </li>
      )}
    </ul>
  );
}
