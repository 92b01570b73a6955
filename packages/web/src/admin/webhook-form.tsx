import type { JSX } from "preact";
import { useState } from "preact/hooks";
import {
  branchEventType,
  changeAction,
  clashEventType,
  issueEventType,
  type ModelSummary,
  type NewWebhook,
  projectEventType,
  type Webhook,
  webhookEventType,
} from "#protocol";
import { api, modelPath } from "../app/api.ts";
import type { PlainKey } from "../i18n/language.ts";
import { Field, FormDialog, textOf } from "../ui/form-dialog.tsx";
import { ModelField } from "./model-field.tsx";
import { t } from "./texts.ts";

/** A property's name may hold a comma or a space, so paths go one to a line. */
const SEPARATORS = /[\s,，、;；]+/;
const LISTS = ["types", "globalIds", "containers"] as const;

const OTHER_PROJECT_EVENTS = projectEventType.exclude([...clashEventType.options, ...issueEventType.options]).options;

export const pathText = (path: unknown): string => (typeof path === "string" ? path : JSON.stringify(path));

function filterOf(form: FormData, before?: Webhook): object {
  const words = (name: string, separator: RegExp) =>
    textOf(form, name)
      .split(separator)
      .map((word) => word.trim())
      .filter(Boolean);
  const lists = [
    ["events", form.getAll("events")],
    ["changeActions", form.getAll("changeActions")],
    ...LISTS.map((name) => [name, words(name, SEPARATORS)]),
    // A path that was given in steps stays so.
    [
      "paths",
      words("paths", /\n/).map((line) => before?.filter.paths?.find((path) => pathText(path) === line) ?? line),
    ],
    ["where", textOf(form, "where")],
  ];
  return Object.fromEntries(lists.filter(([, values]) => values.length > 0));
}

type Text = PlainKey<typeof t>;

interface WebhookFormProps {
  readonly models: readonly ModelSummary[];
  /** The one to change. Without it the form makes a new one. */
  readonly webhook?: Webhook;
  readonly onSaved: (webhook: Webhook | NewWebhook) => void;
  readonly onClose: () => void;
}

export function WebhookForm({ models, webhook, onSaved, onClose }: WebhookFormProps): JSX.Element {
  const [project, setProject] = useState(webhook?.project);

  async function submit(form: FormData): Promise<void> {
    const [url, description, model, after] = ["url", "description", "model", "after"].map((name) => textOf(form, name));
    const filter = filterOf(form, webhook);
    if (webhook) {
      // The address as shown has *** in place of its password.
      if (url !== webhook.url && url.includes(":***@")) throw new Error(t("retypePassword"));
      const body = { url: url === webhook.url ? undefined : url, description, filter };
      return onSaved(await api<Webhook>("PATCH", `/v1/webhooks/${webhook.id}`, { body }));
    }
    const body = { url, description, filter, after: /^\d+$/.test(after) ? Number(after) : after || undefined };
    const owner = project ? `/v1/projects/${encodeURIComponent(project)}` : model ? modelPath(model) : "/v1";
    onSaved(await api<NewWebhook>("POST", `${owner}/webhooks`, { body }));
  }

  const choices = (name: "events" | "changeActions", values: readonly Text[], legend: Text = name) => (
    <fieldset class="admin-choices">
      <legend>{t(legend)}</legend>
      {values.map((value) => (
        <label key={value}>
          <input
            type="checkbox"
            name={name}
            value={value}
            defaultChecked={webhook?.filter[name]?.some((each) => each === value)}
          />
          {t(value)}
        </label>
      ))}
    </fieldset>
  );

  return (
    <FormDialog
      title={t(webhook ? "editWebhook" : "newWebhook")}
      waitsForAnswer
      action={t(webhook ? "save" : "create")}
      onSubmit={submit}
      onClose={onClose}
    >
      <Field label={t("url")}>
        {(id) => <input id={id} name="url" required defaultValue={webhook?.url} placeholder="https://" />}
      </Field>
      <Field label={t("description")}>
        {(id) => <input id={id} name="description" defaultValue={webhook?.description} placeholder={t("optional")} />}
      </Field>
      {!webhook && <ModelField models={models} whole={t("newModels")} onProject={setProject} />}
      {!webhook && (
        <Field label={t("after")}>
          {(id) => <input id={id} name="after" placeholder={t(project ? "afterOnProject" : "afterHint")} />}
        </Field>
      )}
      <h3>{t("filter")}</h3>
      <p class="admin-hint">{t("filterHint")}</p>
      {choices("events", [...webhookEventType.options, ...branchEventType.options])}
      {project === undefined ? (
        !webhook && <p class="admin-hint">{t("projectEventsHint")}</p>
      ) : (
        <>
          {choices("events", clashEventType.options, "clashEvents")}
          {choices("events", issueEventType.options, "issueEvents")}
          {choices("events", OTHER_PROJECT_EVENTS, "projectEvents")}
        </>
      )}
      {choices("changeActions", changeAction.options)}
      {LISTS.map((name) => (
        <Field key={name} label={t(name)}>
          {(id) => (
            <input
              id={id}
              name={name}
              defaultValue={webhook?.filter[name]?.join(", ")}
              placeholder={t(`${name}Hint`)}
            />
          )}
        </Field>
      ))}
      <Field label={t("paths")}>
        {(id) => (
          <textarea
            id={id}
            name="paths"
            rows={3}
            defaultValue={webhook?.filter.paths?.map(pathText).join("\n")}
            placeholder={t("pathsHint")}
          />
        )}
      </Field>
      <Field label={t("query")}>
        {(id) => <input id={id} name="where" defaultValue={webhook?.filter.where} placeholder={t("queryHint")} />}
      </Field>
    </FormDialog>
  );
}
