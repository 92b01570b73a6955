import type { JSX } from "preact";
import type { Finding } from "#protocol";
import { listAll } from "../admin/requests.ts";
import { modelPath } from "../app/api.ts";
import { translated } from "../i18n/messages.ts";
import { useWorkspace } from "../workspace/workspace.ts";
import type { Draft, Subject } from "./draft.ts";
import { RaiseButton } from "./raise-button.tsx";

const PAGE = 1000;

/** Raises issues about the open model's findings: those of a rule or a severity, or only the one that is given. */
export function RaiseFindings({
  rule,
  severity,
  finding,
}: Partial<Pick<Finding, "rule" | "severity">> & { readonly finding?: Finding }): JSX.Element | null {
  const { model, branch, outline } = useWorkspace();
  // An issue follows the findings of the model itself, which a branch's are not.
  if (branch !== undefined) return null;

  function subjectOf({ rule, globalId, instance, message }: Finding): Subject {
    const key = globalId || (instance === null ? undefined : `#${instance}`);
    const about = { description: translated(message), group: rule };
    if (key === undefined) return { ...about, title: rule, elements: [] };
    const title = `${outline.get(key)?.name || key}: ${rule}`;
    return { ...about, title, elements: [{ model, key }], finding: { model, key, rule } };
  }
  async function read(): Promise<Draft> {
    if (finding) return { subjects: [subjectOf(finding)] };
    const query = new URLSearchParams({ limit: String(PAGE), ...(rule && { rule }), ...(severity && { severity }) });
    const findings = await listAll<Finding>(`${modelPath(model)}/findings?${query}`, "findings");
    return { title: rule, subjects: findings.map(subjectOf) };
  }
  return <RaiseButton label={finding ? "raise" : "raiseMany"} onDraft={read} />;
}
