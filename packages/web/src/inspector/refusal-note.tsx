import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import type { EditError, JsonValue } from "#client";
import { Button } from "../ui/button.tsx";
import { useWorkspace } from "../workspace/workspace.ts";
import { type FieldRefusal, pathOf, refusalsOf, typedValueOf } from "./refusals.ts";
import { t } from "./texts.ts";
import { useUnsavedNote } from "./unsaved.ts";
import { wordsFor } from "./values.ts";

const MAX_REASONS = 3;

/** Leaving the field would save it, ahead of the choice. */
const keepFocus = (event: Event): void => event.preventDefault();

interface NoteProps {
  readonly id?: string;
  readonly subject?: string;
  readonly reason: string;
  readonly conflict?: boolean;
  readonly onInsist?: () => void;
  readonly onDiscard?: () => void;
}

export function Note({ id, subject, reason, conflict, onInsist, onDiscard }: NoteProps): JSX.Element {
  const element = useRef<HTMLDivElement>(null);
  useUnsavedNote(element);
  return (
    <div ref={element} class="inspector-note" role="alert" id={id}>
      {subject && <p class="inspector-note-subject">{subject}</p>}
      <p>
        <strong>{t("notSaved")}</strong> {reason}
      </p>
      {onInsist && (
        <Button onMouseDown={keepFocus} onClick={onInsist}>
          {t(conflict ? "overwrite" : "retry")}
        </Button>
      )}
      {onDiscard && (
        <Button onMouseDown={keepFocus} onClick={onDiscard}>
          {t(conflict ? "keepTheirs" : "discard")}
        </Button>
      )}
    </div>
  );
}

export const conflictReason = (user: string | undefined, theirs: JsonValue): string =>
  t("conflict", { user: user ?? t("someone"), value: wordsFor(theirs) || t("empty") });

export function reasonOf({ code, conflicts, findings, problem }: EditError): string {
  const [conflict] = conflicts;
  if (conflict) {
    const { user, path, theirs } = conflict;
    return path.length > 0 ? conflictReason(user, theirs) : t("conflictWhole", { user });
  }
  if (problem.locks?.length) return t("locked", { holder: problem.locks[0].holder });
  if (code === "forbidden" || code === "archived") return t(code);
  if (findings.length === 0) return problem.detail;
  const rest = findings.length - MAX_REASONS;
  const messages = findings.slice(0, MAX_REASONS).map(({ message }) => message);
  return [...messages, ...(rest > 0 ? [t("more", { n: rest })] : [])].join("\n");
}

/** Why an edit came back, with the ways on from there. */
export function RefusalNote({ error, dismiss, subject }: FieldRefusal & { subject?: string }): JSX.Element | null {
  const { client } = useWorkspace();
  if (!error) return null;
  const conflict = error.code === "conflict";
  const insist = (): void => {
    dismiss();
    void (conflict ? error.overwrite() : client.commit(error.edit.ops));
  };
  const onInsist = error.code === "invalid" ? undefined : insist;
  return (
    <Note subject={subject} reason={reasonOf(error)} conflict={conflict} onInsist={onInsist} onDiscard={dismiss} />
  );
}

/** The refusals whose field is not on the screen, each with what was typed. */
export function StrayRefusals(): JSX.Element {
  const { client, outline } = useWorkspace();
  const { byField, shown, dismiss } = refusalsOf(client);
  const subjectOf = (error: EditError): string | undefined => {
    const [op, ...others] = error.edit.ops;
    if (!op || !("id" in op)) return undefined;
    const name = [outline.get(op.id)?.name || op.id, ...(others.length > 0 ? [t("more", { n: others.length })] : [])];
    const typed = typedValueOf(error);
    return typed === undefined ? name.join(" ") : `${name.join(" ")} · ${pathOf(op).join(" · ")}: ${wordsFor(typed)}`;
  };
  const stray = [...byField.value].filter(([field]) => !shown.value.includes(field));
  return (
    <div class="inspector-stray">
      {stray.map(([field, error]) => (
        <RefusalNote key={field} error={error} dismiss={() => dismiss(field)} subject={subjectOf(error)} />
      ))}
    </div>
  );
}
