import type { JSX } from "preact";
import { useId, useLayoutEffect, useState } from "preact/hooks";
import type { BlamedField, Op } from "#protocol";
import { classLabel } from "../../i18n/standard-names.ts";
import { useWaiting } from "../../offline/use-waiting.ts";
import { CancelAction } from "../../offline/waiting-list.tsx";
import { Button } from "../../ui/button.tsx";
import { useWorkspace } from "../../workspace/workspace.ts";
import { Choice } from "../fields/choice.tsx";
import { useFieldRights } from "../fields/field-rights.tsx";
import { useLocked } from "../fields/locked.ts";
import { Row } from "../fields/row.tsx";
import { Note, RefusalNote } from "../refusals/refusal-note.tsx";
import { fieldOf, useRefusal } from "../refusals/refusals.ts";
import { t } from "../texts.ts";
import { DistanceFields, moveOps, parseDistance, STILL } from "./distance.tsx";

interface StoreyProps {
  readonly keys: readonly string[];
  /** What holds them now, which may be a space or a site. */
  readonly container?: string | null;
  readonly blame?: BlamedField;
}

export function Storey({ keys, container, blame }: StoreyProps): JSX.Element {
  const { client, outline } = useWorkspace();
  const { canEdit, why } = useFieldRights(keys)("container");
  const id = useId();
  const locked = useLocked();
  const opsFor = (storey: string): Op[] => keys.map((key) => ({ op: "contain", id: key, container: storey }));
  const refusal = useRefusal(fieldOf(opsFor("")));
  const holder = container ? outline.get(container) : undefined;
  const current = holder ? holder.name || classLabel(holder.type) : container || t("choose");
  if (!canEdit) {
    return (
      <Row label={t("storey")} blame={blame} why={why} note={<RefusalNote {...refusal} />}>
        <span class="inspector-text">{container && current}</span>
      </Row>
    );
  }
  const storeys = outline.storeys();
  const contain = (storey: string): void => {
    refusal.dismiss();
    void client.commit(opsFor(storey));
  };
  return (
    <Row label={t("storey")} control={id} blame={blame} note={<RefusalNote {...refusal} />}>
      <Choice id={id} disabled={locked} value={container ?? ""} onChoose={contain}>
        {!storeys.some(({ key }) => key === container) && (
          <option value={container ?? ""} disabled>
            {current}
          </option>
        )}
        {storeys.map(({ key, name }) => (
          <option key={key} value={key}>
            {name || t("unnamed")}
          </option>
        ))}
      </Choice>
    </Row>
  );
}

interface MoveProps {
  readonly keys: readonly string[];
  readonly unit?: string;
  readonly blame?: BlamedField;
}

/** Moves one element or several, as one commit. */
export function Move({ keys, unit, blame }: MoveProps): JSX.Element {
  const { client } = useWorkspace();
  const [texts, setTexts] = useState(STILL);
  const [fault, setFault] = useState<string>();
  const refusal = useRefusal(fieldOf(moveOps(keys, [0, 0, 0])));
  const locked = useLocked();
  const refused = refusal.error?.edit;
  // A refused distance is in the fields for as long as its note is.
  useLayoutEffect(() => {
    const op = refused?.ops.at(0);
    setTexts(op?.op === "move" ? op.by.map((length) => (length === 0 ? "" : String(length))) : STILL);
  }, [refused?.id]);
  const waiting = useWaiting().flatMap((action) => {
    const op = action.ops.at(0);
    return action.kind === "edit" && op?.op === "move" && op.id === keys[0] ? { action, by: op.by.join(", ") } : [];
  });
  const submit = (event: Event): void => {
    event.preventDefault();
    const { by, fault: wrong } = parseDistance(texts);
    setFault(wrong);
    if (!by) return;
    refusal.dismiss();
    setTexts(STILL);
    void client.commit(moveOps(keys, by));
  };
  const note = fault ? <Note reason={fault} /> : <RefusalNote {...refusal} />;
  return (
    <form class="inspector-form inspector-move" onSubmit={submit}>
      <Row label={unit ? `${t("moveBy")} (${unit})` : t("moveBy")} name="ObjectPlacement" blame={blame} note={note}>
        <DistanceFields texts={texts} readOnly={locked} onInput={setTexts} />
      </Row>
      {waiting.map(({ action, by }) => (
        <div key={action.id} class="inspector-waiting" role="status">
          {t("moveWaits", { by })} <CancelAction action={action} />
        </div>
      ))}
      {texts.some(Boolean) && !locked && (
        <div class="inspector-submit">
          <Button type="submit">{t("move")}</Button>
        </div>
      )}
    </form>
  );
}
