import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Finding, FindingGroup, FindingGroupList } from "#protocol";
import { api, modelPath } from "../app/api.ts";
import { RaiseFindings } from "../raising/raise-findings.tsx";
import { Empty, Failure, Spinner } from "../ui/states.tsx";
import { useLive } from "../workspace/use-live.ts";
import { useWorkspace } from "../workspace/workspace.ts";
import { BcfButton } from "./bcf-button.tsx";
import { ReportMenu } from "./report-menu.tsx";
import { RuleGroup, type Scope, SeverityIcon } from "./rule-group.tsx";
import { t } from "./texts.ts";
import "./findings.css";

const SEVERITIES: readonly Finding["severity"][] = ["error", "warning", "note"];

const isRequirement = ({ kind, severity }: FindingGroup): boolean => kind === "ids" && severity !== "note";

export function Findings(): JSX.Element {
  const { model } = useWorkspace();
  const [only, setOnly] = useState<Finding["severity"]>();
  const [scope, setScope] = useState<Scope>({});
  const {
    value: last,
    failure,
    retry,
  } = useLive(async () => {
    const query = { ...scope, order: "priority" };
    return { ...(await api<FindingGroupList>("GET", `${modelPath(model)}/findings/groups`, { query })), scope };
  }, [model, scope]);
  // The last answer stays until the next has come, and must not pass for that of another revision.
  const value = last?.scope === scope ? last : undefined;
  const ofSeverity = (wanted = only): FindingGroup[] =>
    value?.groups.filter(({ severity }) => wanted === undefined || severity === wanted) ?? [];
  const groups = ofSeverity();
  const hasRequirements = groups.some(isRequirement);
  const sections = [
    { title: t("requirements"), own: groups.filter(isRequirement) },
    { title: t("otherRules"), own: groups.filter((group) => !isRequirement(group)) },
  ].filter(({ own }) => own.length > 0);

  return (
    <div class="findings">
      <fieldset class="findings-filter" aria-label={t("bySeverity")}>
        {last &&
          SEVERITIES.map((severity) => (
            <button
              key={severity}
              type="button"
              aria-pressed={only === severity}
              onClick={() => setOnly(only === severity ? undefined : severity)}
            >
              <SeverityIcon severity={severity} />
              {t(`${severity}s`)} <b>{value ? ofSeverity(severity).reduce((sum, { count }) => sum + count, 0) : "–"}</b>
            </button>
          ))}
        {(last?.waived || scope.waived) && (
          <button
            type="button"
            aria-pressed={scope.waived !== undefined}
            onClick={() => setScope({ ...scope, waived: scope.waived ? undefined : "only" })}
          >
            {t("waived")} <b>{last?.waived ?? 0}</b>
          </button>
        )}
        <input
          type="search"
          aria-label={t("at")}
          placeholder={t("at")}
          maxLength={255}
          onChange={(event) => setScope({ ...scope, at: event.currentTarget.value.trim() || undefined })}
          onInput={(event) => event.currentTarget.value === "" && setScope({ ...scope, at: undefined })}
        />
      </fieldset>
      {failure !== undefined && <Failure error={failure} retry={retry} />}
      {!value && !failure && <Spinner />}
      {value && groups.length === 0 && (
        <Empty>{t(only ? "noneShown" : scope.waived ? "noneWaived" : value.waived ? "allWaived" : "none")}</Empty>
      )}
      <div class="findings-sections">
        {sections.map(({ title, own }) => (
          <section key={String(isRequirement(own[0]))}>
            {hasRequirements && <h2>{title}</h2>}
            <ul class="findings-rules" aria-label={hasRequirements ? title : t("findings")}>
              {own.map((group) => (
                <RuleGroup key={`${group.severity} ${group.rule}`} group={group} scope={scope} />
              ))}
            </ul>
          </section>
        ))}
      </div>
      {value && (
        <div class="findings-actions">
          {groups.length > 0 && <BcfButton model={model} severity={only} scope={scope} />}
          {groups.length > 0 && !scope.at && !scope.waived && <RaiseFindings severity={only} />}
          <ReportMenu at={scope.at} />
        </div>
      )}
    </div>
  );
}
