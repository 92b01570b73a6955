import { changingActs, findByGuid, type IssueAct, type Issues, issueName } from "#issues";
import type { Picture } from "#protocol";
import { type DrawnView, type IssueScope, putPicture, recordIssues } from "#store";
import type { Api } from "../http/api.ts";
import { drawView } from "./viewpoint-making.ts";

/** Every entry wakes each page that shows the project. */
const DRAWINGS_PER_ENTRY = 25;

export interface Undrawn {
  readonly issue: string;
  readonly viewpoint: string;
}

type Finished = Undrawn & { readonly drawn: Omit<DrawnView, "png">; readonly snapshot?: Picture };

/**
 * Finishes, one at a time, the viewpoints that their request could not wait for. One that a stop leaves unfinished is
 * drawn when it is exported.
 */
export function lateDrawing(app: Api): (scope: IssueScope, undrawn: readonly Undrawn[]) => void {
  let turn = Promise.resolve();
  let isClosed = false;
  app.addHook("preClose", async () => {
    isClosed = true;
  });

  async function finish(scope: IssueScope, undrawn: readonly Undrawn[]): Promise<void> {
    const finished: Finished[] = [];
    for (const each of undrawn) {
      if (isClosed) return;
      const issue = (await scope.store.projects.read(scope.project)).issues.find(each.issue);
      const viewpoint = issue && findByGuid(issue.viewpoints, each.viewpoint);
      const drawn =
        viewpoint && (await drawView(scope, issue, { view: viewpoint.view, snapshot: !viewpoint.snapshot }));
      if (drawn && !isClosed)
        finished.push({ ...each, drawn, snapshot: drawn.png && (await putPicture(scope, drawn.png)) });
    }
    if (!isClosed) await recordIssues(scope, (issues) => finished.flatMap((each) => finishingActs(issues, each)));
  }

  return (scope, undrawn) => {
    for (let start = 0; start < undrawn.length; start += DRAWINGS_PER_ENTRY) {
      turn = turn
        .then(() => finish(scope, undrawn.slice(start, start + DRAWINGS_PER_ENTRY)))
        .catch((err: unknown) => app.log.warn({ err, project: scope.project }, "cannot finish a viewpoint"));
    }
  };
}

function finishingActs(issues: Issues, { drawn, snapshot, ...ids }: Finished): IssueAct[] {
  const issue = issues.find(ids.issue);
  const before = issue && findByGuid(issue.viewpoints, ids.viewpoint);
  if (!before) return [];
  const pinning = changingActs(issue, { point: issue.point ?? drawn.point });
  if (!snapshot && (before.view.camera || !drawn.view.camera)) return pinning;
  const revisions = snapshot ? { ...before.revisions, ...drawn.revisions } : before.revisions;
  const viewpoint = { ...before, view: drawn.view, snapshot: before.snapshot ?? snapshot, revisions };
  return [{ kind: "issue-viewpoint-set", issue: issueName(issue), viewpoint, drawn: true }, ...pinning];
}
