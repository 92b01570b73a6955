import { Crosshair } from "lucide-preact";
import type { JSX } from "preact";
import { useId, useLayoutEffect, useState } from "preact/hooks";
import type { NamedRevision } from "#protocol";
import { classLabel } from "../i18n/standard-names.ts";
import { Button, IconButton } from "../ui/button.tsx";
import { Refusal } from "../ui/form-dialog.tsx";
import type { OutlineNode } from "../workspace/outline.ts";
import { useWorkspace } from "../workspace/workspace.ts";
import { type HistoryView, isFiltered, showHistory } from "./history-view.ts";
import { t } from "./texts.ts";
import { useNames } from "./use-names.ts";

const MOST_OFFERED = 20;

interface Props {
  readonly view: HistoryView;
  readonly users: readonly string[];
  readonly names: readonly NamedRevision[];
}

export function Filters({ view, users, names }: Props): JSX.Element {
  const workspace = useWorkspace();
  const [refusal, setRefusal] = useState<string>();
  const [target, setTarget] = useState("");
  const list = useId();
  useLayoutEffect(() => setRefusal(undefined), [view]);
  const narrow = (part: HistoryView): void => showHistory(workspace, { ...view, revision: undefined, ...part });
  const day = (name: "firstDay" | "lastDay"): JSX.Element => (
    <label>
      {t(name)}
      <input
        type="date"
        max="9999-12-31"
        value={view[name] ?? ""}
        onChange={({ currentTarget }) => narrow({ [name]: currentTarget.value || undefined })}
      />
    </label>
  );

  function jump(event: Event): void {
    event.preventDefault();
    const text = target.trim().normalize();
    const newest = workspace.revision.value;
    const revision = /^\d+$/.test(text) ? Number(text) : names.find(({ name }) => name === text)?.revision;
    if (revision !== undefined && revision >= 1 && revision <= newest) showHistory(workspace, { revision });
    else setRefusal(t("noRevision", { text, newest }));
  }

  return (
    <search class="history-filters" aria-label={t("filters")}>
      <ElementFilter entity={view.entity} onPick={(entity) => narrow({ entity })} onRefuse={setRefusal} />
      <label>
        {t("user")}
        <select
          value={view.user ?? ""}
          onChange={({ currentTarget }) => narrow({ user: currentTarget.value || undefined })}
        >
          <option value="">{t("anyone")}</option>
          {[...new Set([...users, view.user ?? []].flat())].sort().map((user) => (
            <option key={user} value={user}>
              {user}
            </option>
          ))}
        </select>
      </label>
      <form onSubmit={jump}>
        <label>
          {t("goTo")}
          <input
            list={list}
            placeholder={t("goToExample")}
            enterKeyHint="go"
            value={target}
            onInput={({ currentTarget }) => setTarget(currentTarget.value)}
          />
        </label>
        <datalist id={list}>
          {names.map(({ name, revision }) => (
            <option key={name} value={name} label={t("revision", { n: revision })} />
          ))}
        </datalist>
      </form>
      {day("firstDay")}
      {day("lastDay")}
      {(isFiltered(view) || view.revision !== undefined) && (
        <Button variant="quiet" onClick={() => showHistory(workspace, {})}>
          {t(isFiltered(view) ? "clearFilters" : "toNewest")}
        </Button>
      )}
      <Refusal error={refusal} />
    </search>
  );
}

interface ElementFilterProps {
  readonly entity: string | undefined;
  readonly onPick: (entity: string | undefined) => void;
  readonly onRefuse: (reason: string) => void;
}

/** Text that names no element of the model goes to the server as a key, since a deleted element has a history too. */
function ElementFilter({ entity, onPick, onRefuse }: ElementFilterProps): JSX.Element {
  const { outline, selection } = useWorkspace();
  const nameOf = useNames();
  const [typed, setTyped] = useState<string>();
  const list = useId();
  useLayoutEffect(() => setTyped(undefined), [entity]);
  const text = typed?.trim() ?? "";
  const found = text ? named(outline.index.nodes.values(), text) : [];
  function pick(key: string | undefined): void {
    setTyped(undefined);
    onPick(key);
  }
  function apply(event: Event): void {
    event.preventDefault();
    if (typed === undefined) return;
    if (found.length > 1) onRefuse(t("severalElements", { n: found.length, text }));
    else pick(found.at(0)?.key ?? (text || undefined));
  }

  return (
    <form class="history-element" onSubmit={apply}>
      <label>
        {t("element")}
        <input
          list={list}
          placeholder={t("elementExample")}
          autocomplete="off"
          title={entity}
          value={typed ?? (entity === undefined ? "" : nameOf(entity) || entity)}
          onInput={({ currentTarget: { value } }) => (outline.get(value) ? pick(value) : setTyped(value))}
          onChange={apply}
        />
      </label>
      <datalist id={list}>
        {found.slice(0, MOST_OFFERED).map(({ key, name, type }) => (
          <option key={key} value={key} label={`${name} · ${classLabel(type)}`} />
        ))}
      </datalist>
      <IconButton
        icon={Crosshair}
        label={t("selectedElement")}
        disabled={selection.value.length !== 1}
        onClick={() => pick(selection.value[0])}
      />
    </form>
  );
}

/** Those with just this name, or else those whose names hold it. */
function named(nodes: Iterable<OutlineNode>, text: string): OutlineNode[] {
  const wanted = text.toLowerCase();
  const holding = [...nodes].filter(({ name }) => name.toLowerCase().includes(wanted));
  const exact = holding.filter(({ name }) => name.length === wanted.length);
  return exact.length > 0 ? exact : holding;
}
