import { CalendarClock, X } from "lucide-preact";
import type { JSX } from "preact";
import { useId, useRef, useState } from "preact/hooks";
import { type Diff, type Difference, type NamedRevision, STARTS_WITH_DATE } from "#protocol";
import { api, modelPath } from "../app/api.ts";

import { Button, IconButton } from "../ui/button.tsx";
import { Empty } from "../ui/states.tsx";
import { type Comparison, useWorkspace } from "../workspace/workspace.ts";
import { Changes, Tally } from "./changes.tsx";
import { withLocalZone } from "./local-time.ts";
import { t } from "./texts.ts";
import { useNames } from "./use-names.ts";

/** A comparison outlives this panel, which is gone while another tab shows. */
const details = new WeakMap<Comparison, readonly Difference[]>();

interface Comparing {
  readonly isBusy?: boolean;
  readonly failure?: unknown;
  /** Each is a number, a name or a time. Without `to`, the newest. */
  start(from: string, to?: string): Promise<void>;
}

export function useComparing(): Comparing {
  const { model, comparison } = useWorkspace();
  const [state, setState] = useState<Omit<Comparing, "start">>({});
  const asked = useRef(0);

  async function start(from: string, to?: string): Promise<void> {
    const turn = ++asked.current;
    setState({ isBusy: true });
    try {
      const diff = await readDiff(model, from, to);
      if (turn !== asked.current) return;
      const changes = new Map(diff.changes.map(({ key, changeAction }) => [key, changeAction]));
      const made = { from: diff.from, to: diff.to, changes };
      details.set(made, diff.changes);
      comparison.value = made;
      setState({});
    } catch (failure) {
      if (turn === asked.current) setState({ failure });
    }
  }
  return { ...state, start };
}

/** Not `client.diff`, which does not tell which revisions the names and times stood for. */
export async function readDiff(model: string, from: string, to?: string): Promise<Diff> {
  const path = `${modelPath(model)}/diff`;
  const first = await api<Diff>("GET", path, { query: { from, to } });
  const pages = [first];
  for (let after = first.next; after !== undefined; after = pages.at(-1)?.next) {
    pages.push(await api<Diff>("GET", path, { query: { from: first.from, to: first.to, after } }));
  }
  return { from: first.from, to: first.to, changes: pages.flatMap(({ changes }) => changes) };
}

export function CompareForm(props: { names: readonly NamedRevision[]; comparing: Comparing }): JSX.Element {
  const [from, setFrom] = useState("");
  const [to, setTo] = useState("");
  const list = useId();
  const submit = (event: Event): void => {
    event.preventDefault();
    void props.comparing.start(withLocalZone(from.trim()) || "1", withLocalZone(to.trim()) || undefined);
  };
  return (
    <form class="compare-form" onSubmit={submit}>
      <End label={t("from")} pickLabel={t("pickStart")} list={list} placeholder="1" value={from} onInput={setFrom} />
      <End label={t("to")} pickLabel={t("pickEnd")} list={list} placeholder={t("now")} value={to} onInput={setTo} />
      <datalist id={list}>
        {props.names.map(({ name, revision }) => (
          <option key={name} value={name} label={t("revision", { n: revision })} />
        ))}
      </datalist>
      <Button type="submit">{t("compare")}</Button>
      {[from, to].some((text) => STARTS_WITH_DATE.test(withLocalZone(text.trim()))) && (
        <p class="compare-zone">{t("localTimes", { zone: Intl.DateTimeFormat().resolvedOptions().timeZone })}</p>
      )}
    </form>
  );
}

interface EndProps {
  readonly label: string;
  readonly pickLabel: string;
  readonly list: string;
  readonly placeholder: string;
  readonly value: string;
  readonly onInput: (value: string) => void;
}

/** One end of a comparison: typed as a number, a name or a time, or picked from a calendar. */
function End({ label, pickLabel, onInput, ...field }: EndProps): JSX.Element {
  const picker = useRef<HTMLInputElement>(null);
  return (
    <div class="compare-end">
      <label>
        {label}
        <input {...field} onInput={(event) => onInput(event.currentTarget.value)} />
      </label>
      <IconButton icon={CalendarClock} label={pickLabel} onClick={() => picker.current?.showPicker()} />
      <input
        ref={picker}
        type="datetime-local"
        tabIndex={-1}
        onInput={(event) => onInput(event.currentTarget.value.replace("T", " "))}
      />
    </div>
  );
}

export function Differences({ comparison }: { comparison: Comparison }): JSX.Element {
  const workspace = useWorkspace();
  const nameOf = useNames();
  const { from, to } = comparison;
  const changes = details.get(comparison) ?? [];
  const end = (): void => {
    workspace.comparison.value = undefined;
  };
  return (
    <section class="differences" aria-label={t("comparison")}>
      <header>
        <div>
          <h3>{t("comparing", { from, to })}</h3>
          <Tally changes={changes} long />
        </div>
        <IconButton icon={X} label={t("endComparison")} onClick={end} />
      </header>
      <div class="history-scroll">
        {changes.length === 0 && <Empty>{t("same")}</Empty>}
        <Changes key={`${from} ${to}`} changes={changes} nameOf={nameOf} onPick={workspace.reveal} />
      </div>
    </section>
  );
}
