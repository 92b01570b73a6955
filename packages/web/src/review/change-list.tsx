import { ChevronDown, ChevronRight } from "lucide-preact";
import type { JSX } from "preact";
import { useContext, useMemo, useRef, useState } from "preact/hooks";
import type { ChangeRef, ReviewedChange } from "#protocol";
import { FieldChange, namesIn, SIGNS, Tally } from "../history/changes.tsx";
import { MetresPerUnit } from "../history/length-unit.tsx";
import { LongList } from "../history/long-list.tsx";
import { wordMovement } from "../history/movement-text.ts";
import { t as historyText } from "../history/texts.ts";
import { pathText, valueText } from "../history/value-text.ts";
import { language } from "../i18n/language.ts";
import { classLabel } from "../i18n/standard-names.ts";
import { RaiseButton } from "../raising/raise-button.tsx";
import { useRowsInView } from "../tree/viewport.ts";
import { Button } from "../ui/button.tsx";
import { Empty } from "../ui/states.tsx";
import { useWorkspace } from "../workspace/workspace.ts";
import { groupChanges, rowsOf } from "./change-rows.ts";
import { leaveOut } from "./choices.ts";
import { t } from "./texts.ts";
import type { Reviewing } from "./use-review.ts";

const ROW_HEIGHT = 30;
/** A row has room for no more. */
const FIELDS_IN_ROW = 3;

interface Props {
  readonly reviewing: Reviewing;
}

export function ChangeList({ reviewing }: Props): JSX.Element {
  const { changes } = reviewing.review;
  const { selection } = useWorkspace();
  const [filter, setFilter] = useState("");
  const [opened, setOpened] = useState<ReadonlyMap<string, boolean>>(new Map());
  const groups = useMemo(() => {
    const wanted = filter.trim().toLowerCase();
    const has = ({ key, name, type, storey }: ReviewedChange): boolean =>
      [key, name, type, classLabel(type), storey].some((text) => text?.toLowerCase().includes(wanted));
    return groupChanges(wanted ? changes.filter(has) : changes);
  }, [changes, filter, language.value]);
  const rows = useMemo(() => rowsOf(groups, opened), [groups, opened]);
  const total = useMemo(() => <Tally changes={changes} long />, [changes]);
  const [selected] = selection.value;
  const chosen = useMemo(() => changes.find(({ key }) => key === selected), [changes, selected]);
  const scroller = useRef<HTMLDivElement>(null);
  const inView = useRowsInView(scroller, rows.length, ROW_HEIGHT);
  return (
    <>
      <div class="review-tools">
        {total}
        <input
          type="search"
          aria-label={t("filter")}
          placeholder={t("filter")}
          value={filter}
          onInput={(event) => setFilter(event.currentTarget.value)}
        />
      </div>
      <div class="review-rows" ref={scroller}>
        {rows.length === 0 && <Empty>{t(changes.length === 0 ? "noChanges" : "noneFound")}</Empty>}
        <ul aria-label={t("changes")} style={{ height: `${rows.length * ROW_HEIGHT}px` }}>
          {inView.map((at) => {
            const row = rows[at];
            const style = { top: `${at * ROW_HEIGHT}px`, height: `${ROW_HEIGHT}px` };
            if ("change" in row) {
              return (
                <li key={row.change.key} style={style} aria-current={row.change === chosen}>
                  <ChangeRow change={row.change} reviewing={reviewing} />
                </li>
              );
            }
            const { group, isOpen } = row;
            const Chevron = isOpen ? ChevronDown : ChevronRight;
            return (
              <li key={group.id} style={style} data-depth={group.depth}>
                <button
                  type="button"
                  class="review-row"
                  aria-expanded={isOpen}
                  onClick={() => setOpened(new Map(opened).set(group.id, !isOpen))}
                >
                  <Chevron size={14} aria-hidden="true" />
                  <span class="change-name">{group.label}</span>
                  <Tally changes={group.changes} />
                </button>
                <LeaveOut refs={group.changes} what={group.label} reviewing={reviewing} />
              </li>
            );
          })}
        </ul>
      </div>
      {chosen && <ChangeDetail key={chosen.key} change={chosen} reviewing={reviewing} />}
    </>
  );
}

function LeaveOut({
  refs,
  what,
  reviewing,
}: Props & { readonly refs: readonly ChangeRef[]; readonly what: string }): JSX.Element | null {
  if (!useWorkspace().canEdit) return null;
  return (
    <Button
      variant="quiet"
      class="review-leave"
      aria-label={t("leaveOutOne", { what })}
      onClick={() => leaveOut(reviewing.choices, refs)}
    >
      {t("leaveOut")}
    </Button>
  );
}

/** What happened to its place and shape in words, and the fields that these do not cover. */
function useWords(change: ReviewedChange): ReturnType<typeof wordMovement> {
  const { words, rest } = wordMovement(change, useContext(MetresPerUnit));
  return { words: change.geometry ? [...words, historyText("geometry")] : words, rest };
}

function ChangeRow({ change, reviewing }: Props & { readonly change: ReviewedChange }): JSX.Element {
  const { key, name, changeAction } = change;
  const { reveal } = useWorkspace();
  const { words, rest } = useWords(change);
  const fields = rest.slice(0, FIELDS_IN_ROW).map((field) => {
    const label = pathText(field.path).split(" › ").at(-1);
    const nameOf = namesIn(field, reviewing.nameOf);
    return "added" in field
      ? label
      : `${label}: ${valueText(field.before, nameOf)} → ${valueText(field.after, nameOf)}`;
  });
  return (
    <>
      <button type="button" class="review-row" onClick={() => reveal(key)}>
        <span class="change-sign" data-action={changeAction} aria-hidden="true">
          {SIGNS[changeAction]}
        </span>
        <span class="change-name" title={name ?? key}>
          {name || key}
        </span>
        <span class="review-gist">
          {(changeAction === "MODIFIED" && [...words, ...fields].join(", ")) || historyText(changeAction)}
        </span>
      </button>
      <LeaveOut refs={[{ key }]} what={name || key} reviewing={reviewing} />
    </>
  );
}

function ChangeDetail({ change, reviewing }: Props & { readonly change: ReviewedChange }): JSX.Element {
  const { key, name, type, storey, changeAction } = change;
  const { words, rest } = useWords(change);
  const isModified = changeAction === "MODIFIED";
  const { model } = useWorkspace();
  const draft = {
    subjects: [{ title: name || key, elements: [{ model, key }] }],
    change: { model, branch: reviewing.review.branch.name },
    isInView: true,
  };
  return (
    <section class="review-detail" aria-label={t("selected")}>
      <h3>{name || key}</h3>
      <p class="muted">{[historyText(changeAction), classLabel(type), storey, key].filter(Boolean).join(" · ")}</p>
      <div class="change-fields">
        {isModified && words.length > 0 && <p>{words.join(", ")}</p>}
        <LongList items={rest}>
          {(field) => (
            <div class="review-line">
              <FieldChange field={field} nameOf={reviewing.nameOf} />
              {isModified && (
                <LeaveOut refs={[{ key, path: field.path }]} what={pathText(field.path)} reviewing={reviewing} />
              )}
            </div>
          )}
        </LongList>
      </div>
      <RaiseButton onDraft={() => draft} />
    </section>
  );
}
