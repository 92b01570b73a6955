import type { JSX } from "preact";
import { BranchClashList } from "../clashes/branch-clashes.tsx";
import { mainChanges } from "../history/changes.tsx";
import { Tabs } from "../ui/tabs.tsx";
import { ChangeList } from "./change-list.tsx";
import { ConflictList } from "./conflict-list.tsx";
import { ApprovalList, FindingList, LeftOutList, LostList } from "./lists.tsx";
import { MatchList } from "./match-list.tsx";
import { approvalsGiven, type PanelName } from "./status.tsx";
import { t } from "./texts.ts";
import type { Reviewing } from "./use-review.ts";

function ClashList({ reviewing: { review, refresh } }: { readonly reviewing: Reviewing }): JSX.Element {
  return <BranchClashList clashes={review.clashes ?? { added: [], ended: [] }} onRetry={refresh} />;
}

const PANELS = {
  changes: ChangeList,
  conflicts: ConflictList,
  lost: LostList,
  matches: MatchList,
  findings: FindingList,
  clashes: ClashList,
  approvals: ApprovalList,
  leftOut: LeftOutList,
};

const NAMES = Object.keys(PANELS) as PanelName[];

export const panelNamed = (tab?: string): PanelName => NAMES.find((name) => name === tab) ?? "changes";

interface Props {
  readonly reviewing: Reviewing;
  readonly active: PanelName;
  readonly onChange: (panel: PanelName) => void;
}

export function Panels({ reviewing, active, onChange }: Props): JSX.Element {
  const { review, choices } = reviewing;
  const { added, fixed } = review.findings;
  const counts: Record<PanelName, number | string> = {
    changes: mainChanges(review.changes).length,
    conflicts: review.conflicts.length + review.settled.length,
    lost: review.lost.length,
    matches: review.matches.length,
    findings: added.length + fixed.length,
    clashes: (review.clashes?.added.length ?? 0) + (review.clashes?.ended.length ?? 0),
    approvals:
      review.approvalsNeeded > 0 ? `${approvalsGiven(review)}/${review.approvalsNeeded}` : review.approvals.length,
    leftOut: choices.value.leaveOut.length,
  };
  const absent: Partial<Record<PanelName, boolean>> = { leftOut: counts.leftOut === 0, clashes: !review.clashes };
  const names = NAMES.filter((id) => !absent[id] || id === active);
  const tabs = names.map((id) => ({
    id,
    label: (
      <>
        {t(id)} {counts[id] !== 0 && <span class="badge">{counts[id]}</span>}
      </>
    ),
  }));
  const Panel = PANELS[active];
  return (
    <Tabs label={t("review")} tabs={tabs} active={active} onChange={onChange}>
      <Panel reviewing={reviewing} />
    </Tabs>
  );
}
