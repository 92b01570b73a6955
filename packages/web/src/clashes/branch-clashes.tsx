import type { JSX } from "preact";
import { useEffect, useMemo } from "preact/hooks";
import type { BranchClashes } from "#protocol";
import { LongList } from "../history/long-list.tsx";
import { Refusal } from "../ui/form-dialog.tsx";
import { Empty } from "../ui/states.tsx";
import { ClashChoice } from "./clash-choice.ts";
import { ClashRow } from "./clash-row.tsx";
import { t } from "./texts.ts";

interface Props {
  readonly clashes: BranchClashes;
  readonly onRetry: () => void;
}

/** The clashes that merging a branch would add and end. */
export function BranchClashList({ clashes, onRetry }: Props): JSX.Element {
  const choice = useMemo(() => new ClashChoice(), []);
  useEffect(() => () => choice.clear(), []);
  useEffect(() => choice.follow([...clashes.added, ...clashes.ended]), [clashes]);
  const kinds = (["added", "ended"] as const).filter((kind) => clashes[kind].length > 0);
  return (
    <div class="clash-list">
      <Refusal error={clashes.incomplete} retry={onRetry} />
      {kinds.length === 0 && !clashes.incomplete && <Empty>{t("noneByBranch")}</Empty>}
      {kinds.map((kind) => (
        <section key={kind} aria-label={t(`${kind}ByBranch`)}>
          <h3 class="clash-group">
            <span>{t(`${kind}ByBranch`)}</span>
            <span class="badge">{clashes[kind].length}</span>
          </h3>
          <LongList items={clashes[kind]}>
            {(clash) => <ClashRow clash={clash} choice={choice} note={clash.test} />}
          </LongList>
        </section>
      ))}
    </div>
  );
}
