import { Plus } from "lucide-preact";
import type { JSX } from "preact";
import { useId, useState } from "preact/hooks";
import type { Owner, Policy } from "#protocol";
import { Section } from "../admin/parts.tsx";
import { api, modelPath } from "../app/api.ts";
import { pathsIn } from "../project/grant-fields.tsx";
import { Button } from "../ui/button.tsx";
import { Choice, FormDialog, TextField } from "../ui/form-dialog.tsx";
import { Failure } from "../ui/states.tsx";
import { useLive } from "../workspace/use-live.ts";
import { useWorkspace } from "../workspace/workspace.ts";
import { readPolicy } from "./requests.ts";
import { t } from "./texts.ts";

export function PolicySection(): JSX.Element {
  const { model, rights } = useWorkspace();
  const { value: policy, failure, retry } = useLive(() => readPolicy(model), [model]);
  const [isEditing, setEditing] = useState(false);
  const edit = policy && rights.isAdmin && <Button onClick={() => setEditing(true)}>{t("editPolicy")}</Button>;
  return (
    <Section title={t("policy")} hint={t("policyHint")} actions={edit}>
      {failure !== undefined && <Failure error={failure} retry={retry} />}
      {policy && (
        <ul class="admin-table branches-facts">
          <li>{policy.approvals ? t("approvalsAsked", { n: policy.approvals }) : t("noApprovals")}</li>
          {policy.owners?.map(({ fields, where, keep }, at) => (
            <li key={at}>
              {t(`${keep}Keeps`)}: <code>{fields.join(", ")}</code> {where && t("ofElements", { where })}
            </li>
          ))}
        </ul>
      )}
      {policy && isEditing && <PolicyDialog old={policy} onClose={() => setEditing(false)} />}
    </Section>
  );
}

/** An owner as it is typed. */
interface OwnerDraft {
  readonly fields: string;
  readonly where: string;
  readonly keep: Owner["keep"];
}

function PolicyDialog({ old, onClose }: { readonly old: Policy; readonly onClose: () => void }): JSX.Element {
  const { model } = useWorkspace();
  const id = useId();
  const [approvals, setApprovals] = useState(String(old.approvals ?? 0));
  const [drafts, setDrafts] = useState<readonly OwnerDraft[]>(
    old.owners?.map(({ fields, where = "", keep }) => ({ fields: fields.join("; "), where, keep })) ?? [],
  );
  async function save(): Promise<void> {
    const owners = drafts.map(({ fields, where, keep }) => ({
      fields: pathsIn(fields),
      where: where.trim() || undefined,
      keep,
    }));
    await api("PUT", `${modelPath(model)}/policy`, { body: { approvals: Number(approvals), owners } });
    onClose();
  }
  return (
    <FormDialog title={t("policy")} action={t("save")} onSubmit={save} onClose={onClose}>
      <div class="form-field">
        <label for={id}>{t("approvals")}</label>
        <input
          id={id}
          type="number"
          required
          min={0}
          max={20}
          value={approvals}
          onInput={(event) => setApprovals(event.currentTarget.value)}
        />
        <p class="form-hint">{t("approvalsHint")}</p>
      </div>
      {drafts.map((draft, at) => {
        const change = (part: Partial<OwnerDraft>): void => setDrafts(drafts.with(at, { ...draft, ...part }));
        return (
          <fieldset key={at} class="form-options project-grant">
            <legend>{t("owner", { n: at + 1 })}</legend>
            <TextField
              label={t("fields")}
              hint={t("fieldsHint")}
              maxLength={4096}
              value={draft.fields}
              onInput={(fields) => change({ fields })}
            />
            <TextField
              label={t("elements")}
              maxLength={4096}
              value={draft.where}
              onInput={(where) => change({ where })}
            />
            {(["model", "file"] as const).map((keep) => (
              <Choice
                key={keep}
                name={`keep-${at}`}
                label={t(`${keep}Keeps`)}
                checked={draft.keep === keep}
                onChange={() => change({ keep })}
              />
            ))}
            <Button variant="quiet" onClick={() => setDrafts(drafts.toSpliced(at, 1))}>
              {t("removeOwner")}
            </Button>
          </fieldset>
        );
      })}
      <div>
        <Button icon={Plus} onClick={() => setDrafts([...drafts, { fields: "", where: "", keep: "model" }])}>
          {t("addOwner")}
        </Button>
      </div>
    </FormDialog>
  );
}
