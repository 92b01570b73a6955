import { type Signal, signal } from "@preact/signals";
import { useLayoutEffect } from "preact/hooks";
import type { Client, EditError, JsonValue, Op } from "#client";
import { useWorkspace } from "../workspace/workspace.ts";

/** The edits that came back, by field. They outlast the selection, so that no typed value is lost unseen. */
export interface Refusals {
  readonly byField: Signal<ReadonlyMap<string, EditError>>;
  /** The fields on the screen, which show their own. */
  readonly shown: Signal<readonly string[]>;
  dismiss(field: string): void;
}

const kept = new WeakMap<Client, Refusals>();

export function refusalsOf(client: Client): Refusals {
  const known = kept.get(client);
  if (known) return known;
  const byField = signal<ReadonlyMap<string, EditError>>(new Map());
  const dismiss = (field: string): void => {
    if (byField.peek().has(field)) byField.value = new Map([...byField.peek()].filter(([each]) => each !== field));
  };
  client.on("refused", (error) => {
    byField.value = new Map(byField.peek()).set(fieldOf(error.edit.ops), error);
  });
  const refusals = { byField, shown: signal<readonly string[]>([]), dismiss };
  kept.set(client, refusals);
  return refusals;
}

/** The attribute, the set and property, or else the kind of op. */
export function pathOf(op: Op): readonly (string | number)[] {
  if ("pset" in op) return [op.pset, op.name];
  return "attribute" in op ? [op.attribute].flat() : [op.op];
}

/** Names the field that these ops write. */
export const fieldOf = (ops: readonly Op[]): string =>
  JSON.stringify(ops.slice(0, 1).map((op) => [ops.length, "id" in op ? op.id : op.globalId, ...pathOf(op)]));

export function typedValueOf({ edit: { ops } }: EditError): JsonValue | undefined {
  const [op] = ops;
  if (op?.op === "move") return op.by;
  return op && "value" in op ? op.value : undefined;
}

export interface FieldRefusal {
  readonly error?: EditError;
  dismiss(): void;
}

export function useRefusal(field: string): FieldRefusal {
  const { byField, shown, dismiss } = refusalsOf(useWorkspace().client);
  useLayoutEffect(() => {
    shown.value = [...shown.peek(), field];
    return () => {
      const at = shown.peek().indexOf(field);
      shown.value = shown.peek().filter((_, index) => index !== at);
    };
  }, [shown, field]);
  return { error: byField.value.get(field), dismiss: () => dismiss(field) };
}
