import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Difference, SourceList } from "#protocol";
import { Loaded, Section, Table } from "../admin/parts.tsx";
import { listAll, useReading } from "../admin/requests.ts";
import { api, modelPath } from "../app/api.ts";
import { Changes, Tally } from "../history/changes.tsx";
import { PresentLengthUnit } from "../history/length-unit.tsx";
import { useNames } from "../history/use-names.ts";
import { Button } from "../ui/button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { useWorkspace } from "../workspace/workspace.ts";
import { t } from "./texts.ts";

export function SourcesSection(): JSX.Element {
  const { model } = useWorkspace();
  const reading = useReading(() => api<SourceList>("GET", `${modelPath(model)}/sources`));
  const [shown, setShown] = useState<string>();
  return (
    <Section title={t("sources")} hint={t("sourcesHint")}>
      <Loaded reading={reading}>
        {({ sources }) => (
          <Table columns={[t("name"), t("lastFile")]} empty={t("noSources")}>
            {sources.map(({ source, revision }) => (
              <tr key={source}>
                <th scope="row">{source}</th>
                <td>{t("revision", { n: revision })}</td>
                <td>
                  <Button onClick={() => setShown(source)}>{t("showDifferences")}</Button>
                </td>
              </tr>
            ))}
          </Table>
        )}
      </Loaded>
      {shown !== undefined && <DifferencesDialog source={shown} onClose={() => setShown(undefined)} />}
    </Section>
  );
}

function DifferencesDialog({
  source,
  onClose,
}: {
  readonly source: string;
  readonly onClose: () => void;
}): JSX.Element {
  const { model } = useWorkspace();
  const nameOf = useNames();
  const path = `${modelPath(model)}/sources/${encodeURIComponent(source)}/differences`;
  const reading = useReading(() => listAll<Difference>(path, "changes"));
  return (
    <Dialog wide title={t("differencesTitle", { source })} onClose={onClose}>
      <Loaded reading={reading}>
        {(changes) => (
          <PresentLengthUnit model={model}>
            <p class="form-hint">{t(changes.length > 0 ? "differencesHint" : "noDifferences")}</p>
            <Tally changes={changes} long />
            <Changes changes={changes} nameOf={nameOf} />
          </PresentLengthUnit>
        )}
      </Loaded>
    </Dialog>
  );
}
