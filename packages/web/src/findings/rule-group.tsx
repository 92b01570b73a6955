import { ChevronDown, ChevronRight, CircleX, Info, TriangleAlert } from "lucide-preact";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { type Entity, type Finding, type FindingGroup, MAX_SELECTION } from "#protocol";
import { api, modelPath } from "../app/api.ts";
import { useNames } from "../history/use-names.ts";
import { translated } from "../i18n/messages.ts";
import { RaiseFindings } from "../raising/raise-findings.tsx";
import { Button } from "../ui/button.tsx";
import { Failure } from "../ui/states.tsx";
import { toast } from "../ui/toast.tsx";
import { useLive } from "../workspace/use-live.ts";
import { useWorkspace } from "../workspace/workspace.ts";
import { t } from "./texts.ts";
import { Waive } from "./waive.tsx";

const FIRST_SHOWN = 50;
const ICONS = { error: CircleX, warning: TriangleAlert, note: Info };

/** Which findings the pane shows, as the routes' query has it. */
export interface Scope {
  readonly at?: string;
  readonly waived?: "only";
}

interface GroupProps {
  readonly group: FindingGroup;
  readonly scope: Scope;
}

export function SeverityIcon({ severity }: Pick<Finding, "severity">): JSX.Element {
  const Icon = ICONS[severity];
  return <Icon size={14} class={`severity-${severity}`} aria-hidden="true" />;
}

export function RuleGroup({ group, scope }: GroupProps): JSX.Element {
  const [isOpen, setOpen] = useState(false);
  const Chevron = isOpen ? ChevronDown : ChevronRight;
  return (
    <li>
      <button
        type="button"
        class="rule-head"
        title={`${t(group.severity)}: ${group.rule}`}
        aria-expanded={isOpen}
        onClick={() => setOpen(!isOpen)}
      >
        <Chevron size={14} aria-hidden="true" />
        <SeverityIcon severity={group.severity} />
        <span class="rule-name">{group.rule}</span>
        <span class="badge">{group.count}</span>
        {!isOpen && <span class="rule-example">{translated(group.examples.at(0)?.message)}</span>}
      </button>
      {isOpen && <RuleFindings group={group} scope={scope} />}
    </li>
  );
}

/** An open dialog must stay with its finding when a colleague fixes one above it. */
const idOf = ({ instance, line, message }: Finding): string => `${instance} ${line} ${message}`;

function RuleFindings({ group: { rule, severity, count, examples }, scope }: GroupProps): JSX.Element {
  const { model } = useWorkspace();
  const [wanted, setWanted] = useState(FIRST_SHOWN);
  const [picked, setPicked] = useState<string>();
  const { value, failure, retry } = useLive(async () => {
    let all: Finding[] = [];
    let after: string | undefined;
    do {
      const query = { ...scope, rule, severity, after, limit: wanted - all.length };
      const page = await api<{ findings: Finding[]; next?: string }>("GET", `${modelPath(model)}/findings`, { query });
      all = all.concat(page.findings);
      after = page.next;
    } while (after !== undefined && all.length < wanted);
    return all;
  }, [model, wanted, scope]);

  return (
    <ul class="rule-findings">
      {!scope.at && (
        <li class="finding-actions">
          {!scope.waived && <RaiseFindings rule={rule} severity={severity} />}
          <Waive rule={rule} isWaived={scope.waived !== undefined} />
        </li>
      )}
      {(value ?? examples).map((finding) => (
        <li key={idOf(finding)}>
          <FindingRow finding={finding} onPick={() => setPicked(idOf(finding))} />
          {!scope.at && (picked === idOf(finding) || finding.instance === null) && (
            <div class="finding-actions">
              {!finding.waiver && <RaiseFindings finding={finding} />}
              <Waive rule={rule} finding={finding} isWaived={finding.waiver !== undefined} />
            </div>
          )}
        </li>
      ))}
      <li>
        {failure !== undefined && <Failure error={failure} retry={retry} />}
        {count > wanted && <Button onClick={() => setWanted(wanted * 2)}>{t("more", { n: count - wanted })}</Button>}
      </li>
    </ul>
  );
}

/** What the finding itself names is selected all the same. */
function tell(error: Error): undefined {
  toast(translated(error.message), "error");
}

function FindingRow({ finding, onPick }: { finding: Finding; onPick(): void }): JSX.Element {
  const { model, outline, reveal, select, selection } = useWorkspace();
  const nameOf = useNames();
  const { instance, globalId, line, message, waiver } = finding;
  const place = instance === null ? (line ? t("line", { line }) : t("wholeModel")) : `#${instance}`;
  const content = (
    <>
      <span class="finding-subject">{(globalId && nameOf(globalId)) || place}</span>
      <span class="finding-message">{translated(message)}</span>
      {waiver && <span class="finding-waiver">{t("waivedBy", { user: waiver.user, reason: waiver.reason })}</span>}
    </>
  );
  if (instance === null) return <div class="finding">{content}</div>;

  /** The instance tells which entity it is where a GlobalId is repeated or malformed. */
  async function go(): Promise<void> {
    onPick();
    const path = `${modelPath(model)}/entities/${encodeURIComponent(place)}`;
    const entity = await api<Entity>("GET", path).catch(tell);
    const key = entity?.globalId ? entity.key : (globalId ?? entity?.key ?? place);
    // A property set, a relationship or a resource is in neither the tree nor the view, so its elements stand for it.
    const users = outline.get(key)
      ? undefined
      : await api<{ products: string[] }>("GET", `${path}/products`).catch(tell);
    const keys = users?.products.length ? users.products : [key];
    reveal(keys[keys.length - 1]);
    select(keys);
    if (keys.length === MAX_SELECTION) toast(t("onlyFirst", { n: MAX_SELECTION }));
  }
  return (
    <button type="button" class="finding" aria-current={selection.value.includes(globalId ?? place)} onClick={go}>
      {content}
    </button>
  );
}
