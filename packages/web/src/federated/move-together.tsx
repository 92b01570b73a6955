import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { LogContext } from "#protocol";
import { api, modelPath } from "../app/api.ts";
import { Row, Section } from "../inspector/fields/row.tsx";
import { DistanceFields, moveOps, parseDistance, STILL } from "../inspector/place/distance.tsx";
import { Note } from "../inspector/refusals/refusal-note.tsx";
import { t as inspectorText } from "../inspector/texts.ts";
import { Button } from "../ui/button.tsx";
import { messageOf } from "../ui/states.tsx";
import { toast } from "../ui/toast.tsx";
import type { Viewer } from "../view/viewer.ts";
import { whyReadOnly } from "../workspace/rights-texts.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { joinSteps } from "../workspace-page/joined-steps.ts";
import { distanceInModel } from "./distance-in-model.ts";
import type { OpenModels } from "./open-models.ts";
import { t } from "./texts.ts";

async function metresPerUnit({ model }: Workspace): Promise<number> {
  const { lengthUnits } = await api<LogContext>("GET", `${modelPath(model)}/log-context`);
  return lengthUnits.at(-1)?.metres ?? 1;
}

const mayMove = ({ canEdit, rights, selection }: Workspace): boolean =>
  canEdit && whyReadOnly(rights, selection.value, "ObjectPlacement") === undefined;

/** Moves a selection that spans models by one distance in the project's axes: a commit in each, and one step to undo. */
export function MoveTogether({ open, viewer }: { open: OpenModels; viewer?: Viewer }): JSX.Element | null {
  const selecting = open.selecting.value;
  const [texts, setTexts] = useState(STILL);
  const [fault, setFault] = useState<string>();
  const [isBusy, setBusy] = useState(false);
  useEffect(() => setFault(undefined), [selecting]);
  if (selecting.length < 2) return null;

  async function move(): Promise<void> {
    const { by, fault: wrong } = parseDistance(texts);
    setFault(wrong);
    if (!by) return;
    // All is worked out before anything is sent, so that a failure here moves nothing.
    const commits = await Promise.all(
      selecting.map(async (workspace) => {
        const { model, selection } = workspace;
        const keys = selection.peek();
        const loader = viewer?.models.peek().find((drawn) => drawn.model === model)?.loader;
        if (!loader?.current.bodies.size) throw new Error(t("notPlaced", { model }));
        return moveOps(keys, distanceInModel(by, loader.frame.peek(), await metresPerUnit(workspace)));
      }),
    );
    setTexts(STILL);
    for (const [at, { client, model }] of selecting.entries()) {
      client.commit(commits[at]).catch((error: unknown) => {
        if (client.state !== "closed") toast(t("notMovedIn", { model, reason: messageOf(error) }), "error");
      });
    }
    joinSteps(
      selecting.map(({ client }) => client),
      "undo",
    );
  }

  async function submit(event: Event): Promise<void> {
    event.preventDefault();
    if (isBusy) return;
    setBusy(true);
    await move().catch((error: unknown) => setFault(messageOf(error)));
    setBusy(false);
  }

  const n = selecting.reduce((sum, { selection }) => sum + selection.value.length, 0);
  const barred = selecting.find((workspace) => !mayMove(workspace));
  return (
    <div class="inspector federated-together">
      <Section title={t("selectedIn", { n, models: selecting.length })}>
        {barred ? (
          <p class="muted">{t("mayNotMove", { model: barred.model })}</p>
        ) : (
          <form class="inspector-form inspector-move" aria-label={t("moveTogether")} onSubmit={submit}>
            <Row label={t("moveAllBy")} note={fault && <Note reason={fault} />}>
              <DistanceFields texts={texts} onInput={setTexts} />
            </Row>
            {texts.some(Boolean) && (
              <div class="inspector-submit">
                <Button type="submit" disabled={isBusy}>
                  {inspectorText("move")}
                </Button>
              </div>
            )}
          </form>
        )}
      </Section>
    </div>
  );
}
