import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { Review } from "#protocol";
import { follows } from "../history/changes.tsx";
import { t as historyText } from "../history/texts.ts";
import { Boundary } from "../ui/boundary.tsx";
import { Button } from "../ui/button.tsx";
import { View } from "../view/view.tsx";
import { type Comparison, useWorkspace } from "../workspace/workspace.ts";
import { t } from "./texts.ts";

const SIDES = ["before", "both", "after"] as const;
type Shown = (typeof SIDES)[number];

function comparisonOf({ branch, revisions, changes, matches }: Review, side: Shown): Comparison {
  const isBefore = side === "before";
  // The model knows a matched element by the id that it had.
  const formerKeys = new Map(
    isBefore ? matches.flatMap(({ from, to, doubt }) => (doubt ? [] : [[to, from] as const])) : [],
  );
  const drawn = changes.filter((change) => !follows(change) && !(isBefore && change.changeAction === "ADDED"));
  return {
    from: revisions.main,
    to: isBefore ? revisions.main : revisions.branch,
    changes: new Map(drawn.map(({ key, changeAction }) => [formerKeys.get(key) ?? key, changeAction])),
    review: { branch: branch.name, side },
  };
}

function isSame(a: Comparison, b: Comparison): boolean {
  const hasSameEnds = a.to === b.to && a.review?.side === b.review?.side && a.changes.size === b.changes.size;
  return hasSameEnds && [...a.changes].every(([key, action]) => b.changes.get(key) === action);
}

/** The model in 3D, with what the merge would change in colour. */
export function BeforeAndAfter({ review }: { readonly review: Review }): JSX.Element {
  const { comparison } = useWorkspace();
  const [side, setSide] = useState<Shown>("both");
  useEffect(() => {
    const [shown, next] = [comparison.peek(), comparisonOf(review, side)];
    // A new comparison is meshed again, which an approval or a colleague's edit elsewhere does not call for.
    if (!shown || !isSame(shown, next)) comparison.value = next;
  }, [review, side]);
  useEffect(
    () => () => {
      comparison.value = undefined;
    },
    [],
  );
  return (
    <div class="review-view">
      <div class="review-tools">
        <div class="review-switch">
          {SIDES.map((each) => (
            <Button key={each} variant="quiet" aria-pressed={each === side} onClick={() => setSide(each)}>
              {t(each)}
            </Button>
          ))}
        </div>
        <p class="form-row">
          {(["ADDED", "MODIFIED", "DELETED"] as const).map((action) => (
            <span key={action} class={`view-legend view-${action.toLowerCase()}`}>
              {historyText(action)}
            </span>
          ))}
        </p>
      </div>
      <Boundary>
        <View />
      </Boundary>
    </div>
  );
}
