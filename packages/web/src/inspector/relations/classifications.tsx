import { Plus, X } from "lucide-preact";
import type { JSX } from "preact";
import { useId, useLayoutEffect, useState } from "preact/hooks";
import type { Classification, Entity, Op } from "#protocol";
import { Button } from "../../ui/button.tsx";
import { useWorkspace } from "../../workspace/workspace.ts";
import { Field } from "../fields/field.tsx";
import { FormIf, mayWriteSome, useFieldRights } from "../fields/field-rights.tsx";
import { useLocked } from "../fields/locked.ts";
import { Row, Section } from "../fields/row.tsx";
import { textOf } from "../fields/values.ts";
import { useAnswer } from "../reading.ts";
import type { Subject } from "../subject.ts";
import { t as inspectorText } from "../texts.ts";
import { t } from "./assign-texts.ts";
import { useResources } from "./use-resources.ts";

const BLANK = { system: "", code: "", title: "" };

const inSystem = (all: readonly Classification[], system: string): Classification[] =>
  all.filter((each) => each.system === system);

/** An entity's code in each system. */
export function Classifications({ entity, form, blameOf }: Subject): JSX.Element | null {
  const { client, canEdit, rights } = useWorkspace();
  const locked = useLocked();
  const { key, definedBy, classifications } = entity;
  const rightTo = useFieldRights([key]);
  const ofType = useAnswer<Entity>(
    definedBy && classifications.length > 0 ? `/entities/${encodeURIComponent(definedBy)}` : undefined,
    ({ changes }) => changes.some((change) => change.key === definedBy),
  )?.classifications;
  const isObject = form?.lineage.includes("IfcObjectDefinition") ?? false;
  const takesCodes = canEdit && isObject && mayWriteSome(rights, [key], "classification");
  return (
    <FormIf allowed={classifications.length > 0 || takesCodes}>
      {" "}
      <Section title={t("classification")}>
        {[...new Set(classifications.map(({ system }) => system))].sort().map((system) => {
          const codes = inSystem(classifications, system);
          const inherited = JSON.stringify(codes) === JSON.stringify(inSystem(ofType ?? [], system));
          const label = system || t("noSystem");
          const right = rightTo({ kind: "classification", name: system });
          const row = { label, inherited, why: right.why, blame: blameOf("classifications", system) };
          const write = (code: string | null): Op => ({ op: "classify", id: key, system, code });
          const remove = right.canEdit && !locked && !inherited && (
            <button
              type="button"
              class="inspector-remove"
              title={inspectorText("remove", { name: label })}
              onClick={() => client.commit([write(null)])}
            >
              <X size={12} aria-hidden />
            </button>
          );
          return (
            <div key={system}>
              {codes.length === 1 ? (
                <Field
                  {...row}
                  canEdit={right.canEdit}
                  value={codes[0].code}
                  form={{ kind: "string" }}
                  write={(value) => write(textOf(value).trim() || null)}
                >
                  {remove}
                </Field>
              ) : (
                <Row {...row}>
                  <span class="inspector-text">{codes.map(({ code }) => code).join("\n")}</span>
                  {remove}
                </Row>
              )}
              <p class="inspector-code-title">{codes.flatMap(({ name }) => name ?? []).join(", ")}</p>
            </div>
          );
        })}
        <FormIf allowed={takesCodes && !locked}>
          <Classify keys={[key]} />
        </FormIf>
      </Section>
    </FormIf>
  );
}

/** A button that opens the form, which gives all these entities one code in one commit. */
export function Classify({ keys }: { keys: readonly string[] }): JSX.Element {
  const [isOpen, setOpen] = useState(false);
  if (isOpen) return <CodeForm keys={keys} onDone={() => setOpen(false)} />;
  return (
    <div class="inspector-submit">
      <Button variant="quiet" icon={Plus} onClick={() => setOpen(true)}>
        {t(keys.length > 1 ? "classifyAll" : "addCode")}
      </Button>
    </div>
  );
}

function CodeForm({ keys, onDone }: { keys: readonly string[]; onDone: () => void }): JSX.Element {
  const { client } = useWorkspace();
  const id = useId();
  const [base] = useState(client.revision);
  const [texts, setTexts] = useState(BLANK);
  const systems = useResources(["IfcClassification"])?.map(({ attributes }) => textOf(attributes.Name ?? null));
  useLayoutEffect(() => document.getElementById(`${id}-system`)?.focus(), []);
  const [system, code, name] = [texts.system.trim(), texts.code.trim(), texts.title.trim() || undefined];
  const right = useFieldRights(keys)({ kind: "classification", name: system });
  const mayClassify = system !== "" && right.canEdit;
  const save = (given: { code: string | null; name?: string }): void => {
    const ops = keys.map((key): Op => ({ op: "classify", id: key, system, ...given }));
    void client.commit(ops, { base });
    onDone();
  };
  return (
    <form
      class="inspector-form"
      onSubmit={(event) => {
        event.preventDefault();
        save({ code, name });
      }}
    >
      {(["system", "code", "title"] as const).map((field) => (
        <Row key={field} label={t(field)} control={`${id}-${field}`}>
          <input
            id={`${id}-${field}`}
            type="text"
            list={field === "system" ? `${id}-systems` : undefined}
            autocomplete="off"
            maxLength={255}
            placeholder={field === "title" ? t("optional") : undefined}
            value={texts[field]}
            onInput={({ currentTarget: { value } }) => setTexts((all) => ({ ...all, [field]: value }))}
          />
        </Row>
      ))}
      {system && right.why && <p class="inspector-hint">{right.why}</p>}
      <datalist id={`${id}-systems`}>
        {[...new Set(systems)].map((each) => (
          <option key={each} value={each} />
        ))}
      </datalist>
      <div class="inspector-submit">
        <Button variant="quiet" onClick={onDone}>
          {t("cancel")}
        </Button>
        {keys.length > 1 && (
          <Button disabled={!mayClassify} onClick={() => save({ code: null })}>
            {t("removeCodes")}
          </Button>
        )}
        <Button type="submit" disabled={!mayClassify || !code}>
          {t("classify")}
        </Button>
      </div>
    </form>
  );
}
