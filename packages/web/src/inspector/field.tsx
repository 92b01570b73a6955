import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useId, useLayoutEffect, useRef } from "preact/hooks";
import type { JsonValue, Op, ValueForm } from "#protocol";
import { toast } from "../ui/toast.tsx";
import { useWorkspace } from "../workspace/workspace.ts";
import { Control } from "./control.tsx";
import { conflictReason, Note, reasonOf } from "./refusal-note.tsx";
import { fieldOf, typedValueOf, useRefusal } from "./refusals.ts";
import { Row, type RowProps } from "./row.tsx";
import { t } from "./texts.ts";
import { useLeaveWarning } from "./unsaved.ts";
import { parse, sameValue, textOf, wordsFor } from "./values.ts";

interface FieldProps extends Omit<RowProps, "control" | "note"> {
  readonly value: JsonValue;
  readonly form: ValueForm;
  readonly unit?: string;
  readonly write: (value: JsonValue) => Op;
}

interface Draft {
  readonly text: string;
  /** The value when the typing began. */
  readonly base: JsonValue;
  readonly fault?: string;
  readonly overtaken?: boolean;
}

/** One value, which is saved as a whole. What was typed stays in it until it has landed or is discarded. */
export function Field({ value, form, unit, write, children, ...row }: FieldProps): JSX.Element {
  const { client, canEdit } = useWorkspace();
  const id = useId();
  const leaving = useRef<(() => void) | undefined>(undefined);
  // A click in the 3D view changes the selection without taking the focus.
  useLayoutEffect(() => () => leaving.current?.(), []);
  const draft = useSignal<Draft | undefined>(undefined);
  useLeaveWarning(draft.value !== undefined);
  const { error, dismiss } = useRefusal(fieldOf([write(null)]));
  if (!canEdit || form.kind === "other") {
    return (
      <Row {...row}>
        <span class="inspector-text">{wordsFor(value)}</span>
        {unit && value !== null && <span class="inspector-unit">{unit}</span>}
      </Row>
    );
  }

  const refused = error && typedValueOf(error);
  const text = draft.value?.text ?? textOf(refused === undefined ? value : refused);
  const discard = (): void => {
    draft.value = undefined;
    dismiss();
  };
  const save = (typed: string, insist = false): void => {
    const base = draft.value ? draft.value.base : value;
    const parsed = parse(typed, form);
    if ("fault" in parsed) draft.value = { text: typed, base, fault: parsed.fault };
    else if (typed === textOf(value) || (!insist && typed === textOf(base))) discard();
    // The server would see no conflict: the client has had their commit, though the typist has not seen it.
    else if (!insist && !sameValue(base, value)) draft.value = { text: typed, base, overtaken: true };
    else {
      discard();
      void client.commit([write(parsed.value)]);
    }
  };

  leaving.current = () => {
    if (draft.value) save(draft.value.text);
    if (draft.value) toast(t("leftUnsaved", { name: row.label, text: draft.value.text }), "error");
  };

  const { fault, overtaken } = draft.value ?? {};
  const reason = fault ?? (overtaken ? conflictReason(row.blame?.user, value) : error && reasonOf(error));
  const conflict = !fault && (overtaken || error?.code === "conflict");
  const insist = (): void => {
    if (!draft.value && error?.code === "conflict") {
      dismiss();
      void error.overwrite();
    } else if (!draft.value && error && refused === undefined) {
      dismiss();
      void client.commit(error.edit.ops);
    } else save(text, true);
  };
  const hopeless = fault || (!overtaken && error?.code === "invalid");
  const note = reason && (
    <Note
      id={`${id}-note`}
      reason={reason}
      conflict={conflict}
      onInsist={hopeless ? undefined : insist}
      onDiscard={discard}
    />
  );
  return (
    <Row {...row} control={id} note={note}>
      <Control
        id={id}
        form={form}
        text={text}
        unit={unit}
        faultId={reason ? `${id}-note` : undefined}
        onType={(typed) => {
          draft.value = { text: typed, base: draft.value ? draft.value.base : value };
        }}
        onDone={(typed) => draft.value && save(typed)}
        onCancel={draft.value || error ? discard : undefined}
      />
      {children}
    </Row>
  );
}
