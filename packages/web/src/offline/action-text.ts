import type { JsonValue, Op, PendingAction } from "#client";
import { attributeLabel, classLabel, propertyLabel } from "../i18n/standard-names.ts";
import type { Outline } from "../workspace/outline.ts";
import { t } from "./texts.ts";
import { keyOf } from "./unsaved-edit.ts";

export function valueText(value: JsonValue, outline: Outline): string {
  if (value === null || value === "") return t("empty");
  if (Array.isArray(value)) return value.map((member) => valueText(member, outline)).join(", ");
  if (typeof value !== "object") return outline.get(String(value))?.name || String(value);
  if ("value" in value) return valueText(value.value, outline);
  return "ref" in value ? valueText(value.ref, outline) : JSON.stringify(value);
}

/** What the user gave for an op. */
export function givenIn(op: Op | undefined): JsonValue | undefined {
  if (!op) return undefined;
  if ("value" in op) return op.value;
  if ("values" in op) return op.values;
  if (op.op === "move") return op.by;
  if (op.op === "contain") return op.container;
  if (op.op === "classify") return op.code;
  if (op.op === "assign") return op.definedBy ?? op.material ?? op.group;
  return "type" in op ? [op.type, ...Object.values(op.attributes ?? {})] : undefined;
}

function fieldText(op: Op): string {
  if ("pset" in op) {
    const field = `${op.pset} › ${propertyLabel(op.pset, op.name)}`;
    return op.op === "removeProperty" ? t("removal", { field }) : field;
  }
  if (op.op === "classify" && op.system) return `${t("classify")} › ${op.system}`;
  if (!("attribute" in op)) return t(op.op);
  return [op.attribute]
    .flat()
    .map((step) => attributeLabel(String(step)))
    .join(" › ");
}

/** Such as "Undo: North wall · Name". `known` names an element that the outline no longer has. */
export function actionText(
  { kind, ops, revision }: Pick<PendingAction, "kind" | "ops" | "revision">,
  outline: Outline,
  known?: string,
): string {
  const op = ops.at(0);
  let what = revision === undefined ? t("aRevert") : t("revision", { n: revision });
  if (op) {
    const key = keyOf(op) ?? "";
    const node = outline.get(key);
    const name = node ? node.name || classLabel(node.type) : (known ?? key);
    what = `${name}${ops.length > 1 ? ` ${t("andMore", { n: ops.length - 1 })}` : ""} · ${fieldText(op)}`;
  }
  return kind === "edit" ? what : t(kind, { what });
}
