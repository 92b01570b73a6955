import type { JSX } from "preact";
import { useId, useLayoutEffect, useRef } from "preact/hooks";
import { useWorkspace } from "../../workspace/workspace.ts";
import { useLocked } from "../fields/locked.ts";
import { Row, type RowProps } from "../fields/row.tsx";
import { RefusalNote } from "../refusals/refusal-note.tsx";
import { fieldOf, useRefusal } from "../refusals/refusals.ts";
import { TextBinding } from "./text-binding.ts";

interface LiveTextProps extends Pick<RowProps, "label" | "blame"> {
  readonly entityKey: string;
  readonly name: string;
}

/** A text that is saved as it is typed, and merges with what others type. */
export function LiveText({ entityKey, name, ...row }: LiveTextProps): JSX.Element {
  const { client } = useWorkspace();
  const id = useId();
  const area = useRef<HTMLTextAreaElement>(null);
  const refusal = useRefusal(fieldOf([{ op: "set", id: entityKey, attribute: name, value: null }]));
  useLayoutEffect(() => {
    const binding = area.current ? new TextBinding(area.current, client, entityKey, name) : undefined;
    return () => binding?.close();
  }, [client, entityKey, name]);

  const noteId = refusal.error && `${id}-note`;
  return (
    <Row {...row} name={name} control={id} note={<RefusalNote id={noteId} {...refusal} />}>
      <textarea
        ref={area}
        id={id}
        rows={1}
        readOnly={useLocked()}
        data-saved={refusal.error ? undefined : ""}
        aria-invalid={refusal.error !== undefined}
        aria-describedby={noteId}
      />
    </Row>
  );
}
