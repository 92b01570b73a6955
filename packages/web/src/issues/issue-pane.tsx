import type { JSX } from "preact";
import { useShown } from "../app/use-address.ts";
import { Failure, Spinner } from "../ui/states.tsx";
import { IssueList } from "./issue-list.tsx";
import { IssuePage } from "./issue-page.tsx";
import type { PaneProps } from "./issue-place.ts";
import { useChoices } from "./project-issues.ts";
import "./issues.css";

/** The list stays behind an open issue, with its filters and its pins. */
export function IssuePane(place: PaneProps): JSX.Element {
  const { data: choices, error, reload } = useChoices(place.project);
  const id = useShown("issue") || undefined;
  if (!choices) return error ? <Failure error={error} retry={reload} /> : <Spinner />;
  return (
    <>
      <div class="issues" hidden={id !== undefined}>
        <IssueList {...place} choices={choices} />
      </div>
      {id !== undefined && <IssuePage key={id} {...place} id={id} choices={choices} />}
    </>
  );
}
