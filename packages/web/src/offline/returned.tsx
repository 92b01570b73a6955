import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { JsonValue, Op } from "#client";
import { attributeLabel, classLabel, propertyLabel } from "../i18n/standard-names.ts";
import { Button } from "../ui/button.tsx";
import { messageOf } from "../ui/states.tsx";
import { useWorkspace } from "../workspace/workspace.ts";
import type { Outbox, Returned } from "./outbox.ts";
import { t } from "./texts.ts";

function textOf(value: JsonValue): string {
  if (value === null || value === "") return t("empty");
  if (Array.isArray(value)) return value.map(textOf).join(", ");
  if (typeof value !== "object") return String(value);
  return "value" in value ? textOf(value.value) : "ref" in value ? value.ref : JSON.stringify(value);
}

function fieldOf(op: Op): string {
  if ("pset" in op) return `${op.pset} › ${propertyLabel(op.pset, op.name)}`;
  if (!("attribute" in op)) return t(op.op);
  return [op.attribute]
    .flat()
    .map((step) => attributeLabel(String(step)))
    .join(" › ");
}

function typedIn(op: Op): JsonValue | undefined {
  if ("value" in op) return op.value;
  if ("values" in op) return op.values;
  if (op.op === "move") return op.by;
  if (op.op === "contain") return op.container;
  if (op.op === "assign") return op.definedBy ?? op.material ?? op.group;
  return "type" in op ? [op.type, ...Object.values(op.attributes ?? {})] : undefined;
}

/** One field's refused edit, with the reason and the value that was typed. */
export function ReturnedEdit({ edits, outbox }: { edits: readonly Returned[]; outbox: Outbox }): JSX.Element {
  const { client, outline, canEdit, connection } = useWorkspace();
  const [sending, setSending] = useState(false);
  const [failure, setFailure] = useState<string>();
  const { kept, refusal } = edits[edits.length - 1];
  const { ops, message } = kept.edit;
  const [op] = ops;
  const key = op.op === "create" ? op.globalId : op.id;
  const node = outline.get(key ?? "");
  const conflict = refusal.conflicts?.at(0);
  const typed = typedIn(op);
  const named = (value: JsonValue): string => outline.get(textOf(value))?.name || textOf(value);

  async function sendAgain(): Promise<void> {
    setSending(true);
    try {
      await client.commit(ops, { message });
      outbox.discard(edits);
    } catch (error) {
      setFailure(messageOf(error));
      setSending(false);
    }
  }

  return (
    <li class="returned-edit">
      <div>
        <strong>{node ? node.name || classLabel(node.type) : key}</strong>
        {ops.length > 1 && ` ${t("andMore", { n: ops.length - 1 })}`} · {fieldOf(op)}
      </div>
      <p class="returned-reason">{failure ?? (conflict ? t("conflict", { user: conflict.user }) : refusal.detail)}</p>
      <dl>
        {typed !== undefined && (
          <>
            <dt>{t("yours")}</dt>
            <dd>{named(typed)}</dd>
          </>
        )}
        {conflict && (
          <>
            <dt>{t("theirs", { user: conflict.user })}</dt>
            <dd>{named(conflict.theirs)}</dd>
          </>
        )}
      </dl>
      <div class="returned-actions">
        <Button onClick={() => outbox.discard(edits)}>{t("discard")}</Button>
        {canEdit && (
          <Button disabled={sending || connection.value !== "online"} onClick={sendAgain}>
            {t(conflict ? "useMine" : "again")}
          </Button>
        )}
      </div>
    </li>
  );
}
