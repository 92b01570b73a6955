import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import type { Policy } from "#protocol";
import { api, modelPath } from "../app/api.ts";
import { session } from "../app/session.ts";
import { Choice, TextField } from "../ui/form-dialog.tsx";
import { readRights } from "../workspace/rights.ts";
import type { Push } from "./push.ts";
import type { TypedTerms } from "./push-terms.tsx";
import { t } from "./push-texts.ts";

interface Props {
  readonly model: string;
  readonly fileName: string;
  readonly push: Push;
  readonly typed: TypedTerms;
  readonly isProposing: boolean;
  readonly onChange: (isProposing: boolean) => void;
}

async function needsReview(model: string): Promise<boolean> {
  if (session.peek()?.role !== "member") return false;
  const [{ approvals = 0 }, { write = [] }] = await Promise.all([
    api<Policy>("GET", `${modelPath(model)}/policy`),
    readRights(model),
  ]);
  return approvals > 0 && !write.some(({ direct }) => direct);
}

/** Whether a file lands at once or waits for review. Where only review is open to the user, that is chosen for them. */
export function ProposeFields({ model, fileName, push, typed, isProposing, onChange }: Props): JSX.Element {
  function choose(on: boolean): void {
    onChange(on);
    typed.type({ propose: on ? fileName.replace(/\.[^.]*$/, "") : "" });
    typed.take();
  }
  useEffect(() => {
    // If this fails, the server's refusal of the preview says what to do.
    needsReview(model).then(
      (isNeeded) => isNeeded && !push.isCancelled && push.terms.value.propose === undefined && choose(true),
      () => undefined,
    );
  }, [model]);
  return (
    <>
      <Choice label={t("proposeIt")} hint={t("proposeHint")} checked={isProposing} onChange={choose} />
      {isProposing && (
        <TextField
          label={t("proposalName")}
          value={typed.texts.propose}
          onInput={(propose) => typed.type({ propose })}
          onDone={typed.take}
        />
      )}
    </>
  );
}
