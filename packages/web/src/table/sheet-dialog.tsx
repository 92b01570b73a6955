import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { ProblemError, type SheetCommit, type SheetQuery, type SheetRemarks, type SheetReport } from "#protocol";
import { api, modelPath } from "../app/api.ts";
import { LongList } from "../history/long-list.tsx";
import { translated } from "../i18n/messages.ts";
import { EncodingField } from "../models/encoding-field.tsx";
import { Button } from "../ui/button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { FormDialog, Refusal, TextField } from "../ui/form-dialog.tsx";
import { Spinner } from "../ui/states.tsx";
import { toast } from "../ui/toast.tsx";
import { useWorkspace } from "../workspace/workspace.ts";
import { CellName, valueText } from "./cell-name.tsx";
import { t } from "./sheet-texts.ts";

type Terms = Pick<SheetQuery, "base" | "decimal" | "encoding">;

function Faults({ cells }: Pick<SheetRemarks, "cells">): JSX.Element | null {
  if (cells.length === 0) return null;
  return (
    <section class="cell-list cell-faults" aria-label={t("faults", { n: cells.length })}>
      <h3>{t("faults", { n: cells.length })}</h3>
      <LongList items={cells}>
        {({ cell, key, reason }) => (
          <>
            <CellName cell={cell} entity={key} /> {translated(reason)}
          </>
        )}
      </LongList>
    </section>
  );
}

function Preview({ edited, cells, warnings }: SheetRemarks): JSX.Element {
  return (
    <>
      <Faults cells={cells} />
      {edited.length + cells.length === 0 && <p>{t("nothing")}</p>}
      {edited.length > 0 && (
        <section class="cell-list" aria-label={t("edited", { n: edited.length })}>
          <h3>{t("edited", { n: edited.length })}</h3>
          <LongList items={edited}>
            {({ cell, key, column, before, after }) => (
              <>
                <CellName cell={cell} entity={key} column={column} /> {valueText(before)} → {valueText(after)}
              </>
            )}
          </LongList>
        </section>
      )}
      {warnings.map((warning) => (
        <p key={warning} class="form-question">
          {translated(warning)}
        </p>
      ))}
    </>
  );
}

/** For a file that does not say how it is to be read. */
function TermsFields(props: { terms: Terms; isText: boolean; onChange: (terms: Terms) => void }): JSX.Element {
  const { terms, isText, onChange } = props;
  const [base, setBase] = useState(terms.base ?? "");
  const takeBase = (): void => onChange({ ...terms, base: base.trim() || undefined });
  return (
    <>
      <TextField label={t("base")} hint={t("baseHint")} value={base} onInput={setBase} onDone={takeBase} />
      <label class="form-field">
        {t("decimal")}
        <select
          value={terms.decimal ?? ""}
          onChange={({ currentTarget }) =>
            onChange({ ...terms, decimal: (currentTarget.value || undefined) as Terms["decimal"] })
          }
        >
          <option value="">{t("detect")}</option>
          <option value="point">{t("point")}</option>
          <option value="comma">{t("comma")}</option>
        </select>
      </label>
      {isText && (
        <EncodingField
          value={terms.encoding ?? ""}
          onChange={(name) => onChange({ ...terms, encoding: name || undefined })}
        />
      )}
    </>
  );
}

export function SheetDialog({ file, onClose }: { readonly file: File; readonly onClose: () => void }): JSX.Element {
  const { model, branch } = useWorkspace();
  const path = `${modelPath(model)}/sheets`;
  const title = t("title", { file: file.name });
  const isText = !/\.xlsx$/i.test(file.name);
  const [terms, setTerms] = useState<Terms>({});
  const [{ report, failure }, setPreview] = useState<{ report?: SheetReport; failure?: unknown }>({});
  const [landed, setLanded] = useState<{ readonly summary: string; readonly cells: SheetRemarks["cells"] }>();
  const [tries, setTries] = useState(0);

  useEffect(() => {
    const reading = new AbortController();
    const { signal } = reading;
    setPreview({});
    api<SheetReport>("POST", path, { query: { ...terms, dryRun: true, skip: true }, body: file, signal }).then(
      (report) => signal.aborted || setPreview({ report }),
      (failure: unknown) => signal.aborted || setPreview({ failure }),
    );
    return () => reading.abort();
  }, [file, tries, terms.base, terms.decimal, terms.encoding]);

  async function land(): Promise<void> {
    const query = { ...terms, branch, skip: report && report.cells.length > 0 };
    const answer = await api<SheetCommit | SheetReport>("POST", path, { query, body: file }).catch((error: unknown) => {
      // A colleague has changed one of the cells since the preview.
      if (error instanceof ProblemError && error.problem.cells) setTries(tries + 1);
      throw error;
    });
    const summary =
      "revision" in answer ? t("landed", { revision: answer.revision, n: answer.edited.length }) : t("nothing");
    if (answer.cells.length > 0) return setLanded({ summary, cells: answer.cells });
    toast(summary, "success");
    onClose();
  }

  if (landed) {
    return (
      <Dialog title={title} wide onClose={onClose} actions={<Button onClick={onClose}>{t("close")}</Button>}>
        <div class="form-stack">
          <p role="status">{translated(landed.summary)}</p>
          <Faults cells={landed.cells} />
        </div>
      </Dialog>
    );
  }
  const action = t(report?.cells.length ? "landRest" : "land");
  return (
    <FormDialog title={title} wide action={action} disabled={!report?.edited.length} onSubmit={land} onClose={onClose}>
      {report && <Preview {...report} />}
      {!report && failure === undefined && <Spinner label={t("reading")} />}
      <Refusal error={failure} />
      <details class="sheet-terms" open={isText || failure !== undefined || Object.keys(terms).length > 0}>
        <summary>{t("terms")}</summary>
        <div class="form-stack">
          <TermsFields terms={terms} isText={isText} onChange={setTerms} />
        </div>
      </details>
    </FormDialog>
  );
}
