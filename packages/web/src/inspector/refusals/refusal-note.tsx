import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import type { JsonValue } from "#client";
import { session } from "../../app/session.ts";
import { translated } from "../../i18n/messages.ts";
import { outboxOf } from "../../offline/open-client.ts";
import { deletionOf, keyOf, pathOf, typedValueOf, type UnsavedEdit } from "../../offline/unsaved-edit.ts";
import { type WayOn, wayOn } from "../../offline/way-on.ts";
import { Button } from "../../ui/button.tsx";
import { useWorkspace } from "../../workspace/workspace.ts";
import { wordsFor } from "../fields/values.ts";
import { t } from "../texts.ts";
import { type FieldRefusal, useStrayRefusals } from "./refusals.ts";
import { useUnsavedNote } from "./unsaved.ts";

const MAX_REASONS = 3;

/** Leaving the field would save it, ahead of the choice. */
const keepFocus = (event: Event): void => event.preventDefault();

interface NoteProps {
  readonly id?: string;
  readonly subject?: string;
  readonly reason: string;
  readonly conflict?: boolean;
  /** What `onInsist` does, if not what `conflict` implies. */
  readonly way?: WayOn["kind"];
  readonly onInsist?: () => void;
  readonly onDiscard?: () => void;
}

export function Note({ id, subject, reason, conflict, way, onInsist, onDiscard }: NoteProps): JSX.Element {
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
          {t(way ?? (conflict ? "overwrite" : "retry"))}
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

export function reasonOf(unsaved: UnsavedEdit): string {
  const { code, conflicts, findings, problem, edit } = unsaved;
  const deletion = deletionOf(unsaved);
  if (deletion) return t("deletedBy", { user: deletion.user, n: deletion.revision });
  const conflict = conflicts.at(0);
  if (conflict && edit.takesBack) return translated(problem.detail);
  if (conflict && edit.ops[0].op === "delete") return t("changedBeforeDelete", { user: conflict.user });
  if (conflict) return conflictReason(conflict.user, conflict.theirs);
  if (problem.locks?.length) return t("locked", { holder: problem.locks[0].holder });
  // The server names the field, and who may write it.
  if (code === "forbidden" && session.peek()?.role === "member") return translated(problem.detail);
  if (code === "forbidden" || code === "archived") return t(code);
  if (findings.length === 0) return translated(problem.detail);
  const rest = findings.length - MAX_REASONS;
  const messages = findings.slice(0, MAX_REASONS).map(({ message }) => translated(message));
  return [...messages, ...(rest > 0 ? [t("more", { n: rest })] : [])].join("\n");
}

/** Why an edit came back, with the ways on from there. */
export function RefusalNote({
  error,
  dismiss,
  ...note
}: FieldRefusal & Pick<NoteProps, "id" | "subject">): JSX.Element | null {
  const { client, canEdit } = useWorkspace();
  if (!error) return null;
  const way = canEdit ? wayOn(client, error) : undefined;
  // The same value would be refused again. Typing may have been mended since.
  const hopeless = way?.kind === "retry" && error.code === "invalid" && !error.edit.typing;
  return (
    <Note
      {...note}
      reason={reasonOf(error)}
      conflict={way?.kind === "overwrite"}
      way={way?.kind}
      onInsist={hopeless ? undefined : way?.take}
      onDiscard={dismiss}
    />
  );
}

/** The refusals whose field is not on the screen, each with what was typed. */
export function StrayRefusals(): JSX.Element {
  const { client, outline } = useWorkspace();
  const subjectOf = (error: UnsavedEdit): string | undefined => {
    const [op, ...others] = error.edit.ops;
    const key = op && keyOf(op);
    if (!key) return undefined;
    const more = others.length > 0 ? ` ${t("more", { n: others.length })}` : "";
    const name = `${outline.get(key)?.name || (error.name ?? key)}${more}`;
    const typed = typedValueOf(error);
    return typed === undefined ? name : `${name} · ${pathOf(op).join(" · ")}: ${wordsFor(typed)}`;
  };
  return (
    <div class="inspector-stray">
      {useStrayRefusals().map((error) => (
        <RefusalNote
          key={error.rows[0].kept.edit.id}
          error={error}
          dismiss={() => outboxOf(client).discard(error)}
          subject={subjectOf(error)}
        />
      ))}
    </div>
  );
}
