import { Plus } from "lucide-preact";
import type { JSX } from "preact";
import type { Grant } from "#protocol";
import { Button } from "../ui/button.tsx";
import { Choice, TextField } from "../ui/form-dialog.tsx";
import { t } from "./texts.ts";

/** A grant as it is typed. */
export interface GrantDraft {
  readonly models?: readonly string[];
  readonly where: string;
  readonly fields: string;
  readonly direct?: boolean;
}

export const draftOf = ({ models, where = "", fields, direct }: Grant): GrantDraft => ({
  models,
  where,
  fields: fields?.join("; ") ?? "",
  direct,
});

export const pathsIn = (text: string): string[] => text.split(";").flatMap((path) => path.trim() || []);

export function grantOf({ models, where, fields, direct }: GrantDraft): Grant {
  const paths = pathsIn(fields);
  return {
    models: models && [...models],
    where: where.trim() || undefined,
    fields: paths.length > 0 ? paths : undefined,
    direct: direct || undefined,
  };
}

export function wordsFor(grants: readonly Grant[]): string {
  const one = ({ models, where, fields, direct }: Grant): string =>
    [
      fields?.join(", ") ?? t("everything"),
      where && t("ofElements", { where }),
      models && t("inModels", { models: models.join(", ") }),
      direct && t("withoutReview"),
    ]
      .filter(Boolean)
      .join(" ");
  return (
    grants
      .filter(({ models }) => models?.length !== 0)
      .map(one)
      .join("; ") || t("nothing")
  );
}

interface Props {
  readonly models: readonly string[];
  readonly drafts: readonly GrantDraft[];
  readonly onChange: (drafts: readonly GrantDraft[]) => void;
}

export function GrantFields({ models, drafts, onChange }: Props): JSX.Element {
  return (
    <>
      {drafts.map((draft, at) => {
        const change = (part: Partial<GrantDraft>): void =>
          onChange(drafts.map((each) => (each === draft ? { ...draft, ...part } : each)));
        const chosen = draft.models;
        return (
          <fieldset key={at} class="form-options project-grant">
            <legend>{t("grant", { n: at + 1 })}</legend>
            <Choice
              label={t("allModels")}
              checked={!chosen}
              onChange={(all) => change({ models: all ? undefined : [] })}
            />
            {chosen &&
              models.map((model) => (
                <Choice
                  key={model}
                  label={model}
                  checked={chosen.includes(model)}
                  onChange={(on) =>
                    change({ models: on ? [...chosen, model] : chosen.filter((each) => each !== model) })
                  }
                />
              ))}
            <TextField
              label={t("elements")}
              hint={t("elementsHint")}
              maxLength={4096}
              value={draft.where}
              onInput={(where) => change({ where })}
            />
            <TextField
              label={t("fields")}
              hint={t("fieldsHint")}
              maxLength={4096}
              value={draft.fields}
              onInput={(fields) => change({ fields })}
            />
            <Choice label={t("direct")} checked={draft.direct ?? false} onChange={(direct) => change({ direct })} />
            <Button variant="quiet" onClick={() => onChange(drafts.filter((each) => each !== draft))}>
              {t("removeGrant")}
            </Button>
          </fieldset>
        );
      })}
      <div>
        <Button icon={Plus} onClick={() => onChange([...drafts, { where: "", fields: "" }])}>
          {t("addGrant")}
        </Button>
      </div>
    </>
  );
}
