import type { JSX } from "preact";
import type { Blame, ClassForm, Commit, Entity, PropertyTerms, SetForm } from "#protocol";
import { EntityHistoryLinks } from "../history/entity-history.tsx";
import { classLabel } from "../i18n/standard-names.ts";
import { IssueMarks } from "../inbox/issue-marks.tsx";
import { Empty, Failure, Spinner } from "../ui/states.tsx";
import { useWorkspace } from "../workspace/workspace.ts";
import { Attributes } from "./attributes.tsx";
import { EntityAttachments } from "./entity-attachments.tsx";
import { FormIf, mayWriteSome, useFieldRights } from "./fields/field-rights.tsx";
import { Row, Section } from "./fields/row.tsx";
import { textOf } from "./fields/values.ts";
import { Heading } from "./heading.tsx";
import { MissingEntity } from "./missing-entity.tsx";
import { Move, Storey } from "./place/place.tsx";
import { PropertyForm } from "./properties/property-form.tsx";
import { PropertySets } from "./properties/property-sets.tsx";
import { useAnswer, useClassForms, useEntity, useValueTypes } from "./reading.ts";
import { Classifications } from "./relations/classifications.tsx";
import { isResource } from "./relations/references.tsx";
import type { Subject } from "./subject.ts";
import { t } from "./texts.ts";

/** No storey can hold these. */
const ABOVE_ELEMENTS = ["IfcSite", "IfcBuilding", "IfcBuildingStorey"];

export function OneEntity({ entityKey: key }: { entityKey: string }): JSX.Element {
  const { canEdit, rights, connection, outline } = useWorkspace();
  const mayMove = useFieldRights([key])("ObjectPlacement").canEdit;
  const { entity, gone, failure } = useEntity(key);
  const touches = ({ changes }: Commit): boolean => changes.some((change) => change.key === key);
  const address = gone ? undefined : `/entities/${encodeURIComponent(key)}`;
  const blame = useAnswer<Blame>(address && `${address}/blame`, touches);
  const terms = useAnswer<PropertyTerms>(address && `${address}/property-terms`, touches);
  const [form] = useClassForms(entity ? [entity.type] : []);
  const types = useValueTypes();
  // Names and storeys come from the outline.
  void outline.version.value;
  if (!entity) {
    if (failure) return <Failure error={failure} />;
    if (gone) return <MissingEntity entityKey={key} />;
    return connection.value === "online" ? <Spinner /> : <Empty>{t("notLoaded")}</Empty>;
  }

  const blamed = new Map(blame?.fields.map((field) => [JSON.stringify(field.path), field]));
  const subject: Subject = { entity, form, types, blameOf: (...path) => blamed.get(JSON.stringify(path)) };
  const keys = [key];
  const placed = Boolean(entity.attributes.ObjectPlacement);
  const contained =
    !ABOVE_ELEMENTS.includes(entity.type) && (entity.container !== null || form?.lineage.includes("IfcElement"));
  const moved = subject.blameOf("ObjectPlacement");
  const title = textOf(entity.attributes.Name ?? null) || (isResource(key) ? key : t("unnamed"));
  const takesProperties = form?.lineage.includes("IfcObjectDefinition") ?? true;
  const takesFiles = form?.lineage.some((name) => name === "IfcObjectDefinition" || name === "IfcPropertyDefinition");
  return (
    <div data-inspected={takesFiles ? key : undefined}>
      <Heading keys={keys} title={title} detail={classLabel(entity.type)} />
      {entity.globalId !== null && <EntityHistoryLinks entityKey={key} blame={blame} />}
      <IssueMarks entityKey={key} />
      <Attributes {...subject} />
      {(contained || (placed && mayMove)) && (
        <Section title={t("place")}>
          {contained && <Storey keys={keys} container={entity.container} blame={subject.blameOf("container")} />}
          <FormIf allowed={placed && mayMove}>
            <Move keys={keys} unit={types?.units.IfcLengthMeasure} blame={moved} />
          </FormIf>
          {!mayMove && moved && moved.revision > 1 && <Row label="ObjectPlacement" blame={moved} />}
        </Section>
      )}
      <PropertySets {...subject} terms={terms} />
      <FormIf allowed={canEdit && takesProperties && mayWriteSome(rights, keys, "property")}>
        <Section title={t("addProperty")}>
          <PropertyForm keys={keys} sets={setsFor(entity, form)} types={types} action={t("add")} />
        </Section>
      </FormIf>
      <Classifications {...subject} />
      {takesFiles && <EntityAttachments entityKey={key} label={title} />}
    </div>
  );
}

/** The standard's sets for it, and the other sets that it has. Where it names no predefined type, its type's may fit any. */
function setsFor({ attributes, properties }: Entity, form?: ClassForm): SetForm[] {
  const kind = attributes.PredefinedType;
  const named = typeof kind === "string" && kind !== "NOTDEFINED" && kind !== "USERDEFINED";
  const standard = (form?.templates ?? []).filter(
    ({ predefinedTypes }) => !named || (predefinedTypes?.includes(kind) ?? true),
  );
  const others = Object.keys(properties).filter((name) => name && !standard.some((set) => set.name === name));
  return [...standard, ...others.map((name) => ({ name, properties: [] }))];
}
