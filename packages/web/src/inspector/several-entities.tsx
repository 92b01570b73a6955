import type { JSX } from "preact";
import { classLabel } from "../i18n/standard-names.ts";
import { useWorkspace } from "../workspace/workspace.ts";
import { Heading, outermost } from "./heading.tsx";
import { Storey } from "./place.tsx";
import { PropertyForm } from "./property-form.tsx";
import { useClassForms, useValueTypes } from "./reading.ts";
import { Section } from "./row.tsx";
import { t } from "./texts.ts";

export function SeveralEntities({ keys }: { keys: readonly string[] }): JSX.Element {
  const { canEdit, outline } = useWorkspace();
  const counts = new Map<string, number>();
  for (const key of keys) {
    const type = outline.get(key)?.type;
    if (type) counts.set(type, (counts.get(type) ?? 0) + 1);
  }
  const forms = useClassForms([...counts.keys()]);
  const types = useValueTypes();
  // Names and storeys come from the outline.
  void outline.version.value;
  const sets = (forms[0]?.templates ?? []).filter(({ name }) =>
    forms.every((form) => form?.templates.some((template) => template.name === name)),
  );
  const detail = [...counts].map(([type, count]) => `${count} × ${classLabel(type)}`).join(", ");
  return (
    <>
      <Heading keys={keys} title={t("selected", { n: keys.length })} detail={detail} />
      {canEdit && forms.every((form) => form?.lineage.includes("IfcElement") ?? true) && (
        <Section title={t("place")}>
          <Storey key={keys} keys={outermost(keys, outline)} />
        </Section>
      )}
      {canEdit && (
        <Section title={t("setOnAll")}>
          <PropertyForm keys={keys} sets={sets} types={types} action={t("applyTo", { n: keys.length })} />
        </Section>
      )}
    </>
  );
}
