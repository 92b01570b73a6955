import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { type ApprovalRequest, type MilestoneRequest, milestoneState } from "#protocol";
import { Choice, FormDialog, TextField } from "../ui/form-dialog.tsx";
import { t } from "./texts.ts";

interface Props<Body> {
  readonly onSubmit: (body: Body) => Promise<unknown>;
  readonly onClose: () => void;
}

export function MilestoneDialog({ onSubmit, onClose }: Props<MilestoneRequest>): JSX.Element {
  const [name, setName] = useState("");
  const [state, setState] = useState<MilestoneRequest["state"]>("shared");
  const [suitability, setSuitability] = useState("");
  const [comment, setComment] = useState("");
  const body = {
    name: name.trim(),
    state,
    suitability: suitability.trim() || undefined,
    comment: comment.trim() || undefined,
  };
  return (
    <FormDialog
      title={t("newMilestone")}
      action={t("create")}
      disabled={!body.name}
      onSubmit={() => onSubmit(body).then(onClose)}
      onClose={onClose}
    >
      <TextField label={t("name")} value={name} onInput={setName} />
      <fieldset class="form-options">
        <legend>{t("state")}</legend>
        {milestoneState.options.map((each) => (
          <Choice
            key={each}
            name="state"
            label={t(each)}
            hint={t(`${each}Hint`)}
            checked={each === state}
            onChange={() => setState(each)}
          />
        ))}
      </fieldset>
      <TextField
        label={t("suitability")}
        placeholder={state === "shared" ? "S2" : "A1"}
        maxLength={32}
        value={suitability}
        onInput={setSuitability}
      />
      <TextField label={t("comment")} maxLength={4096} value={comment} onInput={setComment} />
    </FormDialog>
  );
}

type DecisionProps = Props<ApprovalRequest> & { readonly name: string; readonly decision: ApprovalRequest["decision"] };

export function DecisionDialog({ name, decision, onSubmit, onClose }: DecisionProps): JSX.Element {
  const [comment, setComment] = useState("");
  return (
    <FormDialog
      title={`${t(decision)}: ${name}`}
      action={t(decision)}
      onSubmit={() => onSubmit({ decision, comment: comment.trim() || undefined }).then(onClose)}
      onClose={onClose}
    >
      <TextField label={t("comment")} maxLength={4096} value={comment} onInput={setComment} />
    </FormDialog>
  );
}
