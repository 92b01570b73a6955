import type { JSX } from "preact";
import type { ProjectDiff } from "#protocol";
import { Loaded, Table } from "../admin/parts.tsx";
import { useReading } from "../admin/requests.ts";
import { api } from "../app/api.ts";
import { classLabel } from "../i18n/standard-names.ts";
import { Dialog } from "../ui/dialog.tsx";
import { projectPath } from "./project-path.ts";
import { t } from "./texts.ts";

const SHOWN = 500;

interface Props {
  readonly project: string;
  readonly from: string;
  readonly onClose: () => void;
}

export function MilestoneChanges({ project, from, onClose }: Props): JSX.Element {
  const diff = useReading(() =>
    api<ProjectDiff>("GET", projectPath(project, "diff"), { query: { from, limit: SHOWN } }),
  );
  return (
    <Dialog wide title={t("changesSince", { name: from })} onClose={onClose}>
      <Loaded reading={diff}>
        {({ models, changes, next }) => (
          <>
            {models.map(({ model, from, to }) =>
              from === null || to === null ? (
                <p key={model}>{`${model}: ${t(from === null ? "ADDED" : "leftOut")}`}</p>
              ) : null,
            )}
            {next && <p>{t("firstChanges", { n: changes.length })}</p>}
            <Table columns={[t("model"), t("elements"), t("what")]} empty={t("noChanges")}>
              {changes.map(({ model, key, type, name, changeAction, fields }) => (
                <tr key={`${model} ${key}`}>
                  <td>{model}</td>
                  <td>
                    {name} <span class="muted">{classLabel(type)}</span>
                  </td>
                  <td>
                    {t(changeAction)}{" "}
                    {changeAction === "MODIFIED" && (
                      <span class="muted">{[...new Set(fields.map(({ path }) => path.join(".")))].join(", ")}</span>
                    )}
                  </td>
                  <td />
                </tr>
              ))}
            </Table>
          </>
        )}
      </Loaded>
    </Dialog>
  );
}
