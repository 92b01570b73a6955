import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Finding, FindingGroup } from "#protocol";
import { api, modelPath } from "../app/api.ts";

import { Empty, Failure, Spinner } from "../ui/states.tsx";
import { useLive } from "../workspace/use-live.ts";
import { useWorkspace } from "../workspace/workspace.ts";
import { BcfButton } from "./bcf-button.tsx";
import { RuleGroup, SeverityIcon } from "./rule-group.tsx";
import { t } from "./texts.ts";
import "./findings.css";

const SEVERITIES: readonly Finding["severity"][] = ["error", "warning", "note"];

export function Findings(): JSX.Element {
  const { model } = useWorkspace();
  const [only, setOnly] = useState<Finding["severity"]>();
  const { value, failure, retry } = useLive(
    () => api<{ groups: FindingGroup[] }>("GET", `${modelPath(model)}/findings/groups`),
    [model],
  );
  const ofSeverity = (wanted = only): FindingGroup[] =>
    value?.groups.filter(({ severity }) => wanted === undefined || severity === wanted) ?? [];

  return (
    <div class="findings">
      {value && (
        <fieldset class="findings-filter" aria-label={t("bySeverity")}>
          {SEVERITIES.map((severity) => (
            <button
              key={severity}
              type="button"
              aria-pressed={only === severity}
              onClick={() => setOnly(only === severity ? undefined : severity)}
            >
              <SeverityIcon severity={severity} />
              {t(`${severity}s`)} <b>{ofSeverity(severity).reduce((sum, { count }) => sum + count, 0)}</b>
            </button>
          ))}
        </fieldset>
      )}
      {failure !== undefined && <Failure error={failure} retry={retry} />}
      {!value && !failure && <Spinner />}
      {value && ofSeverity().length === 0 && <Empty>{t(only ? "noneShown" : "none")}</Empty>}
      <ul class="findings-rules" aria-label={t("findings")}>
        {ofSeverity().map((group) => (
          <RuleGroup key={`${group.severity} ${group.rule}`} group={group} />
        ))}
      </ul>
      {ofSeverity().length > 0 && <BcfButton model={model} severity={only} />}
    </div>
  );
}
