import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Table as Result } from "#protocol";
import { Table } from "../admin/parts.tsx";
import { useAction } from "../admin/requests.ts";
import { api, download } from "../app/api.ts";
import { translated } from "../i18n/messages.ts";
import { Button } from "../ui/button.tsx";
import { FormDialog, Refusal, TextField } from "../ui/form-dialog.tsx";
import { pathsIn } from "./grant-fields.tsx";
import { projectPath } from "./project-path.ts";
import { t } from "./texts.ts";

const SHOWN_ROWS = 200;

interface Props {
  readonly project: string;
  readonly at: string;
  readonly onClose: () => void;
}

/** The whole project at a milestone, as a table. It needs no socket, which a client does not get. */
export function MilestoneTable({ project, at, onClose }: Props): JSX.Element {
  const [where, setWhere] = useState("IfcElement");
  const [columns, setColumns] = useState("class; Name; container.Name");
  const [result, setResult] = useState<Result>();
  const action = useAction();
  const [path, body] = [projectPath(project, "tables"), { where, columns: pathsIn(columns), at }];
  const n = result?.rows.length ?? 0;
  return (
    <FormDialog
      wide
      title={at}
      action={t("show")}
      onSubmit={async () => setResult(await api("POST", path, { body }))}
      onClose={onClose}
    >
      <TextField label={t("query")} maxLength={4096} value={where} onInput={setWhere} />
      <TextField label={t("columns")} maxLength={4096} value={columns} onInput={setColumns} />
      {result && (
        <>
          <p role="status">
            {n > SHOWN_ROWS ? t("firstRows", { shown: SHOWN_ROWS, n }) : t("rows", { n })}{" "}
            {result.warnings?.map(translated).join(" ")}{" "}
            <Button onClick={() => action.run(() => download(path, { format: "xlsx" }, `${project} ${at}.xlsx`, body))}>
              {t("download")}
            </Button>
          </p>
          <Refusal error={action.error} />
          <Table
            columns={[
              t("model"),
              ...result.columns.map((name, i) => (result.terms[i].unit ? `${name} (${result.terms[i].unit})` : name)),
            ]}
            empty={t("rows", { n })}
          >
            {result.rows.slice(0, SHOWN_ROWS).map(({ model, key, cells }) => (
              <tr key={`${model} ${key}`}>
                {[model, ...cells, null].map((cell, column) => (
                  <td key={column}>{cell?.toString()}</td>
                ))}
              </tr>
            ))}
          </Table>
        </>
      )}
    </FormDialog>
  );
}
