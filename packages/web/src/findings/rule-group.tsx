import { ChevronDown, ChevronRight, CircleX, Info, TriangleAlert } from "lucide-preact";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { type Entity, type Finding, type FindingGroup, MAX_SELECTION } from "#protocol";
import { api, modelPath } from "../app/api.ts";
import { useNames } from "../history/use-names.ts";

import { Button } from "../ui/button.tsx";
import { Failure } from "../ui/states.tsx";
import { toast } from "../ui/toast.tsx";
import { useLive } from "../workspace/use-live.ts";
import { useWorkspace } from "../workspace/workspace.ts";
import { t } from "./texts.ts";

const FIRST_SHOWN = 50;
const ICONS = { error: CircleX, warning: TriangleAlert, note: Info };

export function SeverityIcon({ severity }: Pick<Finding, "severity">): JSX.Element {
  const Icon = ICONS[severity];
  return <Icon size={14} class={`severity-${severity}`} aria-hidden="true" />;
}

export function RuleGroup({ group }: { group: FindingGroup }): JSX.Element {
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
        {!isOpen && <span class="rule-example">{group.examples.at(0)?.message}</span>}
      </button>
      {isOpen && <RuleFindings group={group} />}
    </li>
  );
}

function RuleFindings({ group: { rule, severity, count, examples } }: { group: FindingGroup }): JSX.Element {
  const { model } = useWorkspace();
  const [wanted, setWanted] = useState(FIRST_SHOWN);
  const { value, failure, retry } = useLive(async () => {
    let all: Finding[] = [];
    let after: string | undefined;
    do {
      const query = { rule, severity, after, limit: wanted - all.length };
      const page = await api<{ findings: Finding[]; next?: string }>("GET", `${modelPath(model)}/findings`, { query });
      all = all.concat(page.findings);
      after = page.next;
    } while (after !== undefined && all.length < wanted);
    return all;
  }, [model, wanted]);

  return (
    <ul class="rule-findings">
      {(value ?? examples).map((finding, at) => (
        <li key={at}>
          <FindingRow finding={finding} />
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
  toast(error.message, "error");
}

function FindingRow({ finding }: { finding: Finding }): JSX.Element {
  const { model, outline, reveal, select, selection } = useWorkspace();
  const nameOf = useNames();
  const { instance, globalId, line, message } = finding;
  const place = instance === null ? (line ? t("line", { line }) : t("wholeModel")) : `#${instance}`;
  const content = (
    <>
      <span class="finding-subject">{(globalId && nameOf(globalId)) || place}</span>
      <span class="finding-message">{message}</span>
    </>
  );
  if (instance === null) return <div class="finding">{content}</div>;

  /** The instance tells which entity it is where a GlobalId is repeated or malformed. */
  async function go(): Promise<void> {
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
