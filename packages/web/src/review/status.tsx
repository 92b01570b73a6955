import { CircleAlert, CircleCheck } from "lucide-preact";
import type { JSX } from "preact";
import type { Problem, Review } from "#protocol";
import { translated } from "../i18n/messages.ts";
import { t } from "./texts.ts";

export type PanelName = "changes" | "conflicts" | "lost" | "matches" | "findings" | "clashes" | "approvals" | "leftOut";

interface Point {
  readonly text: string;
  readonly panel?: PanelName;
  readonly blocks?: boolean;
}

/** The merge takes new errors if its author accepts them, and nothing else that is refused. */
export const isAcceptable = ({ code }: Problem): boolean => code === "invalid";

export const approvalsGiven = ({ approvals }: Review): number =>
  approvals.filter(({ decision }) => decision === "approve").length;

function pointsOf(review: Review): Point[] {
  const count = (
    panel: "conflicts" | "lost" | "matches" | "findings" | "clashes",
    n: number,
    blocks = false,
  ): Point[] => (n > 0 ? [{ text: t(`${panel}Point`, { n }), panel, blocks }] : []);
  const open = review.conflicts.filter(({ take }) => !take).length;
  const lacking = review.approvalsNeeded - approvalsGiven(review);
  const approvals = [
    ...review.approvals.flatMap(({ user, decision }) => (decision === "reject" ? t("rejectedPoint", { user }) : [])),
    ...(lacking > 0 ? [t("approvalsPoint", { n: lacking })] : []),
  ];
  const isTold = (problem: Problem): boolean =>
    isAcceptable(problem) ||
    (problem.code === "conflict" && open > 0) ||
    (problem.code === "forbidden" && approvals.length > 0);
  return [
    ...count("conflicts", open, true),
    ...approvals.map((text): Point => ({ text, panel: "approvals", blocks: true })),
    ...review.refusals
      .filter((each) => !isTold(each))
      .map(({ detail }) => ({ text: translated(detail), blocks: true })),
    ...count("findings", review.findings.added.filter(({ severity }) => severity === "error").length),
    ...count("clashes", review.clashes?.added.length ?? 0),
    ...(review.clashes?.incomplete ? [{ text: t("clashesIncomplete"), panel: "clashes" } as const] : []),
    ...count("lost", review.lost.length),
    ...count("matches", review.matches.filter(({ doubt }) => doubt !== undefined).length),
  ];
}

/** Whether it can be merged, what stands in the way, and what deserves a look first. */
export function Status({
  review,
  onShow,
}: {
  readonly review: Review;
  readonly onShow: (panel: PanelName) => void;
}): JSX.Element {
  const Icon = review.mergeable ? CircleCheck : CircleAlert;
  return (
    <div class="review-status" role="status" data-ready={review.mergeable}>
      <Icon size={18} aria-hidden="true" />
      <strong>{t(review.mergeable ? "ready" : "notReady")}</strong>
      {pointsOf(review).map(({ text, panel, blocks }) =>
        panel ? (
          <button key={text} type="button" data-blocks={blocks} onClick={() => onShow(panel)}>
            {text}
          </button>
        ) : (
          <span key={text}>{text}</span>
        ),
      )}
    </div>
  );
}
