import { Fragment, type JSX } from "preact";
import type { JsonValue, ValueForm } from "#protocol";
import { attributeLabel } from "../i18n/standard-names.ts";
import { useWorkspace } from "../workspace/workspace.ts";
import { Field } from "./fields/field.tsx";
import { ownField, useFieldRights } from "./fields/field-rights.tsx";
import { Row, Section } from "./fields/row.tsx";
import { guessForm } from "./fields/values.ts";
import { isResource, References, refsIn } from "./relations/references.tsx";
import { Relations } from "./relations/relations.tsx";
import type { Subject } from "./subject.ts";
import { t } from "./texts.ts";
import { ColleaguesTyping } from "./typing/colleagues-typing.tsx";
import { LiveText } from "./typing/live-text.tsx";

/** The view and the other sections show these. */
const SHOWN_ELSEWHERE = ["ObjectPlacement", "Representation", "RepresentationMaps", "HasPropertySets"];

export function Attributes({ entity, form: classForm, types, blameOf }: Subject): JSX.Element {
  const { canEdit } = useWorkspace();
  const { key } = entity;
  const rightTo = useFieldRights([key]);
  const shared = isResource(key);
  const formOf = (name: string, value: JsonValue): ValueForm => {
    const guessed = guessForm(value);
    if (guessed.kind === "other" || (name === "GlobalId" && key === value)) return { kind: "other" };
    const known = classForm?.attributes.find((each) => each.name === name)?.form;
    if (known) return known;
    if (name === "Description") return { kind: "text" };
    return value === null && name !== "Name" ? { kind: "other" } : guessed;
  };
  return (
    <Section title={t("attributes")}>
      {shared && canEdit && <p class="inspector-hint">{t("sharedHint")}</p>}
      {Object.entries(entity.attributes).map(([name, value]) => {
        const form = formOf(name, value);
        if (SHOWN_ELSEWHERE.includes(name) || (form.kind === "other" && value === null)) return null;
        const row = { label: attributeLabel(name), name, blame: blameOf(name) };
        const right = rightTo(ownField(name));
        const refs = refsIn(value);
        if (refs.length > 0) {
          return (
            <Row key={name} {...row}>
              <References refs={refs} owner={key} />
            </Row>
          );
        }
        const isText = form.kind === "text" && !form.list;
        const field =
          right.canEdit && !shared && isText ? (
            <LiveText entityKey={key} {...row} />
          ) : (
            <Field
              {...row}
              {...right}
              value={value}
              form={form}
              unit={form.valueType && types?.units[form.valueType]}
              write={(typed) => ({ op: "set", id: key, attribute: name, value: typed, ...(shared && { shared }) })}
            />
          );
        return (
          <Fragment key={name}>
            {field}
            {isText && <ColleaguesTyping entityKey={key} name={name} text={typeof value === "string" ? value : ""} />}
          </Fragment>
        );
      })}
      <Relations entity={entity} form={classForm} types={types} blameOf={blameOf} />
    </Section>
  );
}
