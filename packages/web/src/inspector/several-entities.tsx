import type { JSX } from "preact";
import type { ClassForm, SetForm } from "#protocol";
import { classLabel } from "../i18n/standard-names.ts";
import { useWorkspace } from "../workspace/workspace.ts";
import { FormIf, mayWriteSome, useFieldRights } from "./fields/field-rights.tsx";
import { Section } from "./fields/row.tsx";
import { Heading } from "./heading.tsx";
import { outermost } from "./outermost.ts";
import { Move, Storey } from "./place/place.tsx";
import { PropertyForm } from "./properties/property-form.tsx";
import { usePropertyNames } from "./properties/property-readings.ts";
import { useClassForms, useValueTypes } from "./reading.ts";
import { t as assignText } from "./relations/assign-texts.ts";
import { Assignment } from "./relations/assignment.tsx";
import { Classify } from "./relations/classifications.tsx";
import { MADE_OF_MATERIAL, TYPED } from "./relations/fitting.ts";
import { t } from "./texts.ts";

function SetOnAll({ keys, sets }: { keys: readonly string[]; sets: readonly SetForm[] }): JSX.Element {
  const present = usePropertyNames(keys).answer?.sets;
  const action = t("applyTo", { n: keys.length });
  return <PropertyForm keys={keys} sets={sets} present={present} types={useValueTypes()} action={action} />;
}

export function SeveralEntities({ keys }: { keys: readonly string[] }): JSX.Element {
  const { canEdit, rights, outline } = useWorkspace();
  const rightTo = useFieldRights(keys);
  const counts = new Map<string, number>();
  for (const key of keys) {
    const type = outline.get(key)?.type;
    if (type) counts.set(type, (counts.get(type) ?? 0) + 1);
  }
  const forms = useClassForms([...counts.keys()]);
  // Names and storeys come from the outline.
  void outline.version.value;
  const sets = (forms[0]?.templates ?? []).filter(({ name }) =>
    forms.every((form) => form?.templates.some((template) => template.name === name)),
  );
  const parents = new Set(keys.map((key) => outline.get(key)?.parent));
  const [parent = ""] = parents;
  const sharedStorey = parents.size === 1 && outline.get(parent)?.type === "IfcBuildingStorey" ? parent : undefined;
  const detail = [...counts].map(([type, count]) => `${count} × ${classLabel(type)}`).join(", ");
  const formsIf = (classes: readonly string[]): ClassForm[] | undefined => {
    const fitting = forms.flatMap((form) => (form?.lineage.some((name) => classes.includes(name)) ? form : []));
    return fitting.length > 0 && fitting.length === forms.length ? fitting : undefined;
  };
  const [typed, made] = [formsIf(TYPED), formsIf(MADE_OF_MATERIAL)];
  const areAll = (name: string): boolean => forms.every((form) => form?.lineage.includes(name) ?? true);
  const mayContain = rightTo("container").canEdit && areAll("IfcElement");
  const mayMove = rightTo("ObjectPlacement").canEdit && areAll("IfcProduct");
  const unit = useValueTypes()?.units.IfcLengthMeasure;
  return (
    <>
      <Heading keys={keys} title={t("selected", { n: keys.length })} detail={detail} />
      {(mayContain || mayMove) && (
        <Section title={t("place")}>
          {mayContain && <Storey key={keys} keys={outermost(keys, outline)} container={sharedStorey} />}
          <FormIf allowed={mayMove}>
            <Move keys={keys} unit={unit} />
          </FormIf>
        </Section>
      )}
      {((typed && rightTo("type").canEdit) || (made && rightTo("material").canEdit)) && (
        <Section title={assignText("typeAndMaterial")}>
          <Assignment what="definedBy" keys={keys} forms={typed} />
          <Assignment what="material" keys={keys} forms={made} />
        </Section>
      )}
      <FormIf allowed={canEdit && mayWriteSome(rights, keys, "classification")}>
        <Section title={assignText("classification")}>
          <Classify keys={keys} />
        </Section>
      </FormIf>
      <FormIf allowed={canEdit && mayWriteSome(rights, keys, "property")}>
        <Section title={t("setOnAll")}>
          <SetOnAll keys={keys} sets={sets} />
        </Section>
      </FormIf>
    </>
  );
}
