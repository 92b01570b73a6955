import type { JSX } from "preact";
import { useId, useLayoutEffect, useRef } from "preact/hooks";
import { useWorkspace } from "../workspace/workspace.ts";
import { Note, reasonOf } from "./refusal-note.tsx";
import { fieldOf, typedValueOf, useRefusal } from "./refusals.ts";
import { Row, type RowProps } from "./row.tsx";
import { TextBinding } from "./text-binding.ts";
import { textOf } from "./values.ts";

interface LiveTextProps extends Pick<RowProps, "label" | "blame"> {
  readonly entityKey: string;
  readonly name: string;
}

/** A text that is saved as it is typed, and merges with what others type. */
export function LiveText({ entityKey, name, ...row }: LiveTextProps): JSX.Element {
  const { client } = useWorkspace();
  const id = useId();
  const area = useRef<HTMLTextAreaElement>(null);
  const binding = useRef<TextBinding | undefined>(undefined);
  const { error, dismiss } = useRefusal(fieldOf([{ op: "set", id: entityKey, attribute: name, value: null }]));
  useLayoutEffect(() => {
    binding.current = area.current ? new TextBinding(area.current, client, entityKey, name) : undefined;
    return () => {
      // The area is about to go, so its words are sent: they land, or come back whole.
      if (binding.current?.holdsMore) {
        dismiss();
        binding.current.resume(true);
      }
      binding.current?.close();
    };
  }, [client, entityKey, name]);
  useLayoutEffect(() => {
    if (error) binding.current?.hold(textOf(typedValueOf(error) ?? null));
  }, [error]);

  const resume = (keep: boolean) => (): void => {
    dismiss();
    binding.current?.resume(keep);
  };
  const noteId = error && `${id}-note`;
  const note = error && (
    <Note
      id={noteId}
      reason={reasonOf(error)}
      conflict={error.code === "conflict"}
      onInsist={resume(true)}
      onDiscard={resume(false)}
    />
  );
  return (
    <Row {...row} name={name} control={id} note={note}>
      <textarea ref={area} id={id} rows={1} aria-invalid={error !== undefined} aria-describedby={noteId} />
    </Row>
  );
}
