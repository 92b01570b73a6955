import { signal } from "@preact/signals";
import { useLayoutEffect } from "preact/hooks";
import type { Op } from "#client";
import { outboxOf } from "../../offline/open-client.ts";
import { keyOf, pathOf, type UnsavedEdit } from "../../offline/unsaved-edit.ts";
import { useWorkspace } from "../../workspace/workspace.ts";

/** The fields on the screen, which show their own refusals. */
const shown = signal<readonly string[]>([]);

/** Names the field that these ops write. */
export const fieldOf = (ops: readonly Op[]): string =>
  JSON.stringify(ops.slice(0, 1).map((op) => [ops.length, keyOf(op), ...pathOf(op)]));

export const unsavedAt = (field: string, all: readonly UnsavedEdit[]): UnsavedEdit | undefined =>
  all.findLast(({ edit }) => !edit.takesBack && fieldOf(edit.ops) === field);

export interface FieldRefusal {
  readonly error?: UnsavedEdit;
  dismiss(): void;
}

export function useRefusal(field: string): FieldRefusal {
  const outbox = outboxOf(useWorkspace().client);
  useLayoutEffect(() => {
    shown.value = [...shown.peek(), field];
    return () => {
      const at = shown.peek().indexOf(field);
      shown.value = shown.peek().filter((_, index) => index !== at);
    };
  }, [field]);
  const dismiss = (): void => {
    const unsaved = unsavedAt(field, outbox.unsaved.peek());
    if (unsaved) outbox.discard(unsaved);
  };
  return { error: unsavedAt(field, outbox.unsaved.value), dismiss };
}

/** What came back in this tab, and has no field on the screen. */
export function useStrayRefusals(): UnsavedEdit[] {
  const outbox = outboxOf(useWorkspace().client);
  const all = outbox.unsaved.value;
  const atField = (unsaved: UnsavedEdit): boolean => {
    const field = fieldOf(unsaved.edit.ops);
    return shown.value.includes(field) && unsavedAt(field, all) === unsaved;
  };
  return all.filter((each) => !each.edit.takesBack && outbox.isFromThisTab(each) && !atField(each));
}
