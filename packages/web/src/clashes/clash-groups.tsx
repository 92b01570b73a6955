import { ChevronDown, ChevronRight } from "lucide-preact";
import type { ComponentChildren, JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { Clash, ClashList } from "#protocol";
import { LongList } from "../history/long-list.tsx";
import type { ClashChoice } from "./clash-choice.ts";

/** With more clashes than this, the groups start closed. */
const MOST_UNFOLDED = 100;

interface Group {
  readonly label: string;
  readonly clashes: readonly Clash[];
}

interface Props {
  /** Those of the list that are to be shown. */
  readonly clashes: readonly Clash[];
  readonly groups: ClashList["groups"];
  /** The label of a group that has none. */
  readonly unnamed: string;
  readonly choice: ClashChoice;
  readonly children: (clash: Clash) => ComponentChildren;
}

export function ClashGroups({ clashes, groups = [], unnamed, choice, children }: Props): JSX.Element {
  const byId = new Map(clashes.map((clash) => [clash.id, clash]));
  const shown = groups
    .map(
      ({ label, clashes: ids }): Group => ({
        label: label ?? unnamed,
        clashes: ids.flatMap((id) => byId.get(id) ?? []),
      }),
    )
    .filter((group) => group.clashes.length > 0);
  const chosen = choice.chosen.value?.id;
  const holds = (group: Group): boolean => group.clashes.some(({ id }) => id === chosen);
  return (
    <LongList items={shown} reaching={shown.findIndex(holds)}>
      {(group) => (
        <GroupSection
          key={group.label}
          group={group}
          chosen={chosen}
          startsOpen={clashes.length <= MOST_UNFOLDED || shown.length === 1}
        >
          {children}
        </GroupSection>
      )}
    </LongList>
  );
}

interface SectionProps extends Pick<Props, "children"> {
  readonly group: Group;
  readonly chosen?: string;
  readonly startsOpen: boolean;
}

function GroupSection({ group: { label, clashes }, chosen, startsOpen, children }: SectionProps): JSX.Element {
  const [isOpen, setOpen] = useState(startsOpen);
  const chosenAt = clashes.findIndex(({ id }) => id === chosen);
  useEffect(() => {
    if (chosenAt >= 0) setOpen(true);
  }, [chosen, chosenAt >= 0]);
  const Twist = isOpen ? ChevronDown : ChevronRight;
  return (
    <section aria-label={label}>
      <button type="button" class="clash-group" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
        <Twist size={14} aria-hidden="true" />
        <span>{label}</span>
        <span class="badge">{clashes.length}</span>
      </button>
      {isOpen && (
        <LongList items={clashes} reaching={chosenAt}>
          {children}
        </LongList>
      )}
    </section>
  );
}
