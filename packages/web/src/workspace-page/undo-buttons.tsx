import { Redo2, Undo2 } from "lucide-preact";
import type { JSX } from "preact";
import { useLayoutEffect, useReducer, useRef } from "preact/hooks";
import type { Client } from "#client";
import { IconButton } from "../ui/button.tsx";
import { messageOf } from "../ui/states.tsx";
import { toast } from "../ui/toast.tsx";
import { joinSteps, nextToTake, type Step } from "./joined-steps.ts";
import { t } from "./texts.ts";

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

/** For one model, or for several whose steps are taken back in the order in which they were made. */
export function UndoButtons({ clients }: { readonly clients: readonly Client[] }): JSX.Element {
  const [, redraw] = useReducer((count: number) => count + 1, 0);
  const newest = useRef(clients);
  newest.current = clients;
  const take = (step: Step): void => {
    const takers = nextToTake(newest.current, step);
    for (const client of takers) {
      client[step]({ cancelUnsent: true }).catch((error: unknown) => {
        // What waits when the client closes stays stored, and is no failure.
        if (client.state !== "closed") toast(t(`${step}Failed`, { reason: messageOf(error) }), "error");
      });
    }
    joinSteps(takers, step === "undo" ? "redo" : "undo");
  };
  useLayoutEffect(() => {
    const ends = clients.map((client) => client.on("undoable", () => redraw(undefined)));
    return () => {
      for (const end of ends) end();
    };
  }, [clients]);
  useLayoutEffect(() => {
    const onKeyDown = (event: KeyboardEvent): void => {
      const step = stepOf(event);
      if (!step) return;
      event.preventDefault();
      take(step);
    };
    addEventListener("keydown", onKeyDown);
    return () => removeEventListener("keydown", onKeyDown);
  }, []);
  return (
    <>
      <IconButton
        icon={Undo2}
        label={t("undo")}
        disabled={!clients.some(({ canUndo }) => canUndo)}
        onClick={() => take("undo")}
      />
      <IconButton
        icon={Redo2}
        label={t("redo")}
        disabled={!clients.some(({ canRedo }) => canRedo)}
        onClick={() => take("redo")}
      />
    </>
  );
}
