import type { JSX } from "preact";
import type { Blame } from "#protocol";
import { useWorkspace } from "../workspace/workspace.ts";
import { showHistory } from "./history-view.ts";
import { t } from "./texts.ts";
import "./history.css";

/** The inspector's ways into the history. */
export function EntityHistoryLinks({ entityKey, blame }: { entityKey: string; blame?: Blame }): JSX.Element {
  const workspace = useWorkspace();
  const last = blame?.fields.toSorted((a, b) => b.revision - a.revision).at(0);
  return (
    <div class="entity-history">
      <button type="button" class="revision-link" onClick={() => showHistory(workspace, { entity: entityKey })}>
        {t("ofElement")}
      </button>
      {last && last.revision > 1 && (
        <button type="button" class="revision-link" onClick={() => showHistory(workspace, { revision: last.revision })}>
          {t("changedBy", { user: last.user, n: last.revision })}
        </button>
      )}
    </div>
  );
}
