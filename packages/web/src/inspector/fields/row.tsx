import type { ComponentChildren, JSX } from "preact";
import type { BlamedField } from "#client";
import { showHistory } from "../../history/history-view.ts";
import { language } from "../../i18n/language.ts";
import { translatedTitle } from "../../i18n/messages.ts";
import { useWorkspace } from "../../workspace/workspace.ts";
import { t } from "../texts.ts";
import { wordsFor } from "./values.ts";

export interface RowProps {
  readonly label: string;
  /** The name in the file, where the label is a translation. */
  readonly name?: string;
  /** The id of its control. */
  readonly control?: string;
  readonly inherited?: boolean;
  readonly blame?: BlamedField;
  /** Why the user may not change it. */
  readonly why?: string;
  readonly note?: ComponentChildren;
  readonly children?: ComponentChildren;
}

export const timeOf = (time: string): string =>
  new Date(time).toLocaleString(language.value, { dateStyle: "medium", timeStyle: "short" });

/** A name such as ThermalTransmittance wraps between its words. */
const breakable = (label: string): ComponentChildren =>
  label.split(/(?<=[a-z])(?=[A-Z])|(?<=[_/])/).flatMap((word, at) => (at > 0 ? [<wbr key={at} />, word] : word));

export function Row({ label, name = label, control, inherited, blame, why, note, children }: RowProps): JSX.Element {
  return (
    <div class="inspector-row" data-field={name}>
      <div class="inspector-label" title={name}>
        {control ? <label for={control}>{breakable(label)}</label> : <span>{breakable(label)}</span>}
        {inherited && (
          <span class="inspector-inherited" title={t("fromTypeHint")}>
            {t("fromType")}
          </span>
        )}
      </div>
      <div class="inspector-value" title={why}>
        {children}
      </div>
      {blame && blame.revision > 1 && <BlameMark blame={blame} />}
      {note}
    </div>
  );
}

/** Who last changed a field, as a link to that commit. What is as it was imported has no mark, so that edits stand out. */
function BlameMark({ blame: { user, revision, time, message, before } }: { blame: BlamedField }): JSX.Element {
  const workspace = useWorkspace();
  const lines = [
    t("changed", { user, n: revision, time: timeOf(time) }),
    translatedTitle(message),
    before !== undefined && t("was", { value: wordsFor(before) || t("empty") }),
  ];
  const story = lines.filter(Boolean).join("\n");
  return (
    <button
      type="button"
      class="inspector-blame"
      title={story}
      data-story={story}
      onClick={() => showHistory(workspace, { revision })}
    >
      <span>{user}</span>
    </button>
  );
}

interface SectionProps {
  readonly title: string;
  /** The name in the file, where the title is a translation. */
  readonly name?: string;
  readonly children: ComponentChildren;
}

export function Section({ title, name, children }: SectionProps): JSX.Element {
  return (
    <details class="inspector-section" open>
      <summary title={name}>{title}</summary>
      {children}
    </details>
  );
}
