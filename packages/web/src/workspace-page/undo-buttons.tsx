import { Redo2, Undo2 } from "lucide-preact";
import type { JSX } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import { IconButton } from "../ui/button.tsx";
import { messageOf } from "../ui/states.tsx";
import { toast } from "../ui/toast.tsx";
import { useWorkspace } from "../workspace/workspace.ts";
import { t } from "./texts.ts";

type Step = "undo" | "redo";

/** In a text field the keys are the field's own, unless it is marked as holding nothing that is still to be saved. */
const TYPING = ":is(textarea, input):not([type=checkbox], [type=radio], [type=range], [data-saved]), dialog *";

function stepOf({
  key,
  ctrlKey,
  metaKey,
  altKey,
  shiftKey,
  target,
  defaultPrevented,
}: KeyboardEvent): Step | undefined {
  if (!(ctrlKey || metaKey) || altKey || defaultPrevented) return undefined;
  if (target instanceof Element && target.matches(TYPING)) return undefined;
  if (key.toLowerCase() === "z") return shiftKey ? "redo" : "undo";
  return ctrlKey && key.toLowerCase() === "y" ? "redo" : undefined;
}

export function UndoButtons(): JSX.Element {
  const { client } = useWorkspace();
  const [able, setAble] = useState({ canUndo: client.canUndo, canRedo: client.canRedo });
  const take = (step: Step): void => {
    client[step]({ cancelUnsent: true }).catch((error: unknown) => {
      // What waits when the client closes stays stored, and is no failure.
      if (client.state !== "closed") toast(t(`${step}Failed`, { reason: messageOf(error) }), "error");
    });
  };
  useLayoutEffect(() => client.on("undoable", setAble), [client]);
  useLayoutEffect(() => {
    const onKeyDown = (event: KeyboardEvent): void => {
      const step = stepOf(event);
      if (!step) return;
      event.preventDefault();
      take(step);
    };
    addEventListener("keydown", onKeyDown);
    return () => removeEventListener("keydown", onKeyDown);
  }, [client]);
  return (
    <>
      <IconButton icon={Undo2} label={t("undo")} disabled={!able.canUndo} onClick={() => take("undo")} />
      <IconButton icon={Redo2} label={t("redo")} disabled={!able.canRedo} onClick={() => take("redo")} />
    </>
  );
}
