import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useId, useLayoutEffect, useRef } from "preact/hooks";
import { type JsonValue, type Op, problemError, type ValueForm } from "#protocol";
import { outboxOf } from "../../offline/open-client.ts";
import { typedValueOf } from "../../offline/unsaved-edit.ts";
import { useWorkspace } from "../../workspace/workspace.ts";
import { Note, RefusalNote, reasonOf } from "../refusals/refusal-note.tsx";
import { fieldOf, useRefusal } from "../refusals/refusals.ts";
import { useLeaveWarning } from "../refusals/unsaved.ts";
import { Control } from "./control.tsx";
import type { FieldRight } from "./field-rights.tsx";
import { Row, type RowProps } from "./row.tsx";
import { parse, textOf, wordsFor } from "./values.ts";

interface FieldProps extends Omit<RowProps, "control" | "note">, FieldRight {
  readonly value: JsonValue;
  readonly form: ValueForm;
  readonly unit?: string;
  readonly write: (value: JsonValue) => Op;
}

interface Draft {
  readonly text: string;
  /** The value when the typing began, and the revision that it was of. */
  readonly began: { readonly value: JsonValue; readonly revision: number };
  readonly fault?: string;
}

/** One value, which is saved as a whole. What was typed stays in it until it has landed or is discarded. */
export function Field({ value, form, unit, write, canEdit, children, ...row }: FieldProps): JSX.Element {
  const { client } = useWorkspace();
  const id = useId();
  const leaving = useRef<(() => void) | undefined>(undefined);
  // A click in the 3D view changes the selection without taking the focus.
  useLayoutEffect(() => () => leaving.current?.(), []);
  const draft = useSignal<Draft | undefined>(undefined);
  useLeaveWarning(draft.value !== undefined);
  const { error, dismiss } = useRefusal(fieldOf([write(null)]));
  const shownAt = useRef(client.revision);
  // During a catch-up the revision runs ahead of the value.
  if (client.state === "online") shownAt.current = client.revision;
  // What was typed before a right was lost stays in sight.
  if (!(canEdit || draft.value || error) || form.kind === "other") {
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
  const shown = { value, revision: shownAt.current };
  const save = (typed: string): void => {
    const began = draft.value?.began ?? shown;
    const parsed = parse(typed, form);
    if ("fault" in parsed) {
      draft.value = { text: typed, began, fault: parsed.fault };
      return;
    }
    discard();
    if (typed === textOf(value) || typed === textOf(began.value)) return;
    // The client may have had a colleague's value since, but the typist has not seen it.
    void client.commit([write(parsed.value)], { base: began.revision });
  };

  leaving.current = () => {
    if (draft.value) save(draft.value.text);
    if (!draft.value?.fault) return;
    const { problem } = problemError("bad-request", draft.value.fault);
    outboxOf(client).keepUnsent({ ops: [write(draft.value.text)] }, problem);
  };

  const fault = draft.value?.fault;
  const noteId = fault || error ? `${id}-note` : undefined;
  let note = <RefusalNote id={noteId} error={error} dismiss={discard} />;
  // What is being typed replaces the refused value, which is no longer the one to insist on.
  if (draft.value && error) note = <Note id={noteId} reason={reasonOf(error)} onDiscard={discard} />;
  if (fault) note = <Note id={noteId} reason={fault} onDiscard={discard} />;
  return (
    <Row {...row} control={id} note={note}>
      <Control
        id={id}
        form={form}
        text={text}
        unit={unit}
        faultId={noteId}
        saved={!draft.value && !error}
        onType={(typed) => {
          draft.value = { text: typed, began: draft.value?.began ?? shown };
        }}
        onDone={(typed) => draft.value && save(typed)}
        onCancel={draft.value || error ? discard : undefined}
      />
      {children}
    </Row>
  );
}
