import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { Commit, FindingGroup, ModelSummary, ProjectRules, RuleLevel, RuleSettings } from "#protocol";
import { api, download, modelPath } from "../app/api.ts";
import { show, shown } from "../app/route.ts";
import { translated } from "../i18n/messages.ts";
import { Button } from "../ui/button.tsx";
import { confirm } from "../ui/dialog.tsx";
import { Field, FormDialog, Refusal, textOf } from "../ui/form-dialog.tsx";
import { announceIdsFiles, forgetIdsResult, IdsResults, idsResults } from "./ids-results.tsx";
import { Loaded, Section, Table } from "./parts.tsx";
import { useAction, useReading } from "./requests.ts";
import { t } from "./texts.ts";

const LEVELS = ["refuse", "warn", "off"] as const;
const DESCRIBED_SETS = ["where", "psets", "structure", "cn-storage"] as const;

const levelOptions = () =>
  LEVELS.map((level) => (
    <option key={level} value={level}>
      {t(level)}
    </option>
  ));

export function Rules({ models }: { models: readonly ModelSummary[] }): JSX.Element {
  const model = shown.value.model ?? models[0]?.model;
  if (model === undefined) return <p class="admin-table admin-none">{t("noModels")}</p>;
  // Another model in its place would get the settings that were meant for this one.
  const exists = models.some((each) => each.model === model);
  return (
    <>
      <Field label={t("model")}>
        {(id) => (
          <select id={id} value={exists ? model : ""} onChange={(event) => show({ model: event.currentTarget.value })}>
            {!exists && <option value="" disabled />}
            {models.map((each) => (
              <option key={each.id} value={each.model}>
                {each.model}
              </option>
            ))}
          </select>
        )}
      </Field>
      {exists ? (
        <RuleSettingsForm key={model} root={`${modelPath(model)}/rules`} hint={t("rulesHint")} model={model} />
      ) : (
        <Refusal error={t("noSuchModel", { model })} />
      )}
    </>
  );
}

interface FormProps {
  /** The address of a model's rules, or of a project's. */
  readonly root: string;
  readonly hint: string;
  /** Whose findings suggest rules. */
  readonly model?: string;
}

export function RuleSettingsForm({ root, hint, model }: FormProps): JSX.Element {
  const settings = useReading(() => api<RuleSettings & Partial<Pick<ProjectRules, "unapplied">>>("GET", root));
  const action = useAction(settings.reload);
  const [saved, setSaved] = useState<number>();
  const [adding, setAdding] = useState(false);
  const picker = useRef<HTMLInputElement>(null);

  const path = (kind: string, name: string) => `${root}/${kind}/${encodeURIComponent(name)}`;
  async function write(method: string, kind: string, name: string, body?: object): Promise<void> {
    setSaved(undefined);
    setSaved((await api<Partial<Commit>>(method, path(kind, name), { body })).revision);
  }
  const change = (...request: Parameters<typeof write>) => action.run(() => write(...request));

  async function attach(input: HTMLInputElement): Promise<void> {
    const files = [...(input.files ?? [])];
    // Or the same file, once mended, could not be chosen again.
    input.value = "";
    const attached = settings.data?.ids.map(({ name }) => name) ?? [];
    await action.run(announceIdsFiles(root, files, attached, (file) => write("PUT", "ids", file.name, file)));
  }

  // Files that were chosen before a change of tab go on being attached.
  const results = idsResults.value.get(root);
  useEffect(() => void (results && settings.reload()), [results]);

  async function detach(name: string): Promise<void> {
    const question = { title: t("detachTitle", { name }), message: t("detachHint"), action: t("detach"), danger: true };
    if (!(await confirm(question))) return;
    forgetIdsResult(root, name);
    await change("DELETE", "ids", name);
  }

  const levelSelect = (method: string, kind: string, name: string, level: RuleLevel) => (
    <select
      aria-label={t("levelOf", { name })}
      value={level}
      onChange={(event) => change(method, kind, name, { level: event.currentTarget.value })}
    >
      {levelOptions()}
    </select>
  );

  return (
    <div aria-busy={action.busy}>
      <p class="admin-hint" role="status">
        {action.busy ? t("checking") : saved === undefined ? hint : t("saved", { revision: saved })}
      </p>
      <Refusal error={action.error} />
      {settings.data?.unapplied?.map((each) => (
        <Refusal key={each.model} error={`${each.model}: ${translated(each.detail)}`} />
      ))}
      <Loaded reading={settings}>
        {({ sets, rules, ids }) => (
          <>
            <Section title={t("sets")}>
              <div class="admin-table">
                {sets.map(({ name, description, enabled }) => {
                  const described = DESCRIBED_SETS.find((each) => each === name);
                  return (
                    <label key={name} class="admin-set">
                      <input
                        type="checkbox"
                        checked={enabled}
                        onChange={() => change("PUT", "sets", name, { enabled: !enabled })}
                      />
                      <strong>{name}</strong>
                      <span class="admin-hint">{described ? t(described) : description}</span>
                    </label>
                  );
                })}
              </div>
            </Section>
            <Section
              title={t("levels")}
              hint={t("levelsHint")}
              actions={<Button onClick={() => setAdding(true)}>{t("setLevel")}</Button>}
            >
              <Table columns={[t("rule"), t("level")]} empty={t("noLevels")}>
                {rules.map(({ rule, level }) => (
                  <tr key={rule}>
                    <th scope="row">{rule}</th>
                    <td>{levelSelect("PUT", "levels", rule, level)}</td>
                    <td>
                      <Button onClick={() => change("PUT", "levels", rule, { level: "default" })}>{t("reset")}</Button>
                    </td>
                  </tr>
                ))}
              </Table>
            </Section>
            <Section
              title={t("ids")}
              hint={t("idsHint")}
              actions={<Button onClick={() => picker.current?.click()}>{t("attach")}</Button>}
            >
              <input
                ref={picker}
                type="file"
                accept=".ids,.xml"
                multiple
                hidden
                onChange={(event) => attach(event.currentTarget)}
              />
              {results && <IdsResults results={results} />}
              <Table columns={[t("file"), t("size"), t("level")]} empty={t("noIds")}>
                {ids.map(({ name, size, level }) => (
                  <tr key={name}>
                    <th scope="row">{name}</th>
                    <td>{Math.ceil(size / 1000)} kB</td>
                    <td>{levelSelect("PATCH", "ids", name, level)}</td>
                    <td>
                      <Button onClick={() => action.run(() => download(path("ids", name), {}, name))}>
                        {t("download")}
                      </Button>
                      <Button onClick={() => detach(name)}>{t("detach")}</Button>
                    </td>
                  </tr>
                ))}
              </Table>
            </Section>
          </>
        )}
      </Loaded>
      {adding && (
        <FormDialog
          title={t("setLevel")}
          waitsForAnswer
          action={t("save")}
          onSubmit={(form) =>
            write("PUT", "levels", textOf(form, "rule"), { level: textOf(form, "level") }).then(settings.reload)
          }
          onClose={() => setAdding(false)}
        >
          <RuleField model={model} />
          <Field label={t("level")}>
            {(id) => (
              <select id={id} name="level">
                {levelOptions()}
              </select>
            )}
          </Field>
        </FormDialog>
      )}
    </div>
  );
}

/** Suggests the rules that the model breaks now. Any other can be typed. */
function RuleField({ model }: { model?: string }): JSX.Element {
  const { data } = useReading(async () =>
    model === undefined ? undefined : api<{ groups: FindingGroup[] }>("GET", `${modelPath(model)}/findings/groups`),
  );
  return (
    <Field label={t("rule")}>
      {(id) => (
        <>
          <input id={id} name="rule" required list={`${id}-rules`} placeholder="IfcWall.CorrectPredefinedType" />
          <datalist id={`${id}-rules`}>
            {[...new Set(data?.groups.map(({ rule }) => rule))].map((rule) => (
              <option key={rule} value={rule} />
            ))}
          </datalist>
        </>
      )}
    </Field>
  );
}
