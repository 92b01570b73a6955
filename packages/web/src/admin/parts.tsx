import type { ComponentChildren, JSX } from "preact";
import { language } from "../i18n/language.ts";
import { Refusal } from "../ui/form-dialog.tsx";
import { Spinner } from "../ui/states.tsx";
import type { Reading } from "./requests.ts";
import { t } from "./texts.ts";

interface SectionProps {
  readonly title: string;
  readonly hint?: string;
  readonly actions?: ComponentChildren;
  readonly children?: ComponentChildren;
}

export function Section({ title, hint, actions, children }: SectionProps): JSX.Element {
  return (
    <section class="admin-section" aria-label={title}>
      <header>
        <div>
          <h2>{title}</h2>
          {hint && <p class="admin-hint">{hint}</p>}
        </div>
        {actions}
      </header>
      {children}
    </section>
  );
}

interface LoadedProps<Data> {
  readonly reading: Reading<Data>;
  readonly children: (data: Data) => ComponentChildren;
}

export function Loaded<Data>({ reading: { data, error, reload }, children }: LoadedProps<Data>): JSX.Element {
  return (
    <>
      <Refusal error={error} retry={reload} />
      {data === undefined ? !error && <Spinner /> : children(data)}
    </>
  );
}

interface TableProps {
  readonly columns: readonly string[];
  readonly empty: string;
  /** Rows, each with a last cell for its controls. */
  readonly children: readonly JSX.Element[];
}

export function Table({ columns, empty, children }: TableProps): JSX.Element {
  if (children.length === 0) return <p class="admin-table admin-none">{empty}</p>;
  return (
    <div class="admin-table">
      <table>
        <thead>
          <tr>
            {columns.map((column) => (
              <th key={column} scope="col">
                {column}
              </th>
            ))}
            <th scope="col">
              <span class="visually-hidden">{t("actions")}</span>
            </th>
          </tr>
        </thead>
        <tbody>{children}</tbody>
      </table>
    </div>
  );
}

export function Time({ at }: { at: string }): JSX.Element {
  const locale = language.value === "zh" ? "zh-CN" : "en-GB";
  return <time dateTime={at}>{new Date(at).toLocaleString(locale, { dateStyle: "medium", timeStyle: "medium" })}</time>;
}
