import { signal } from "@preact/signals";
import { X } from "lucide-preact";
import type { JSX } from "preact";
import type { Entity, Property, PropertyTerms } from "#protocol";
import { propertyLabel, setLabel } from "../../i18n/standard-names.ts";
import { useWorkspace } from "../../workspace/workspace.ts";
import { Field } from "../fields/field.tsx";
import { useFieldRights } from "../fields/field-rights.tsx";
import { useLocked } from "../fields/locked.ts";
import { Section } from "../fields/row.tsx";
import { propertyForm } from "../fields/values.ts";
import type { Subject } from "../subject.ts";
import { t } from "../texts.ts";

/** With more properties than this, there is a field to find one. */
const FEW = 15;

/** It outlasts the selection, so that one property can be followed from element to element. */
const filter = signal("");

interface Group {
  readonly name: string;
  /** What an op calls it: its name, or its key where the entity has two of that name. */
  readonly pset: string;
  readonly entries: Map<string, { property: Property; set?: string; inherited: boolean }>;
}

/** The entity's sets, with its type's values where it has none of its own, and with new ones that have yet to land. */
function groupsOf({ propertySets, properties }: Entity): Group[] {
  const own = propertySets.filter(({ origin }) => origin === "occurrence");
  const groups = own.map(({ key, name, properties: members }): Group => {
    const repeated = name === "" || own.some((other) => other.name === name && other.key !== key);
    const entries = new Map(members.map((property) => [property.name, { property, set: key, inherited: false }]));
    return { name, pset: repeated ? key : name, entries };
  });
  for (const [name, values] of Object.entries(properties)) {
    if (!groups.some((group) => group.name === name)) groups.push({ name, pset: name, entries: new Map() });
    const namesakes = groups.filter((group) => group.name === name);
    const fromType = propertySets
      .filter((set) => set.origin === "type" && set.name === name)
      .flatMap((set) => set.properties.map((property) => ({ property, set: set.key })));
    for (const [member, value] of Object.entries(values)) {
      if (namesakes.some(({ entries }) => entries.has(member))) continue;
      const source = fromType.findLast(({ property }) => property.name === member);
      const property = { name: member, type: "", valueType: null, ref: "", ...source?.property, value };
      namesakes[0].entries.set(member, { property, set: source?.set, inherited: source !== undefined });
    }
  }
  return groups.sort((a, b) => a.name.localeCompare(b.name));
}

export function PropertySets({
  entity,
  form,
  types,
  blameOf,
  terms,
}: Subject & { terms?: PropertyTerms }): JSX.Element {
  const { client } = useWorkspace();
  const rightTo = useFieldRights([entity.key]);
  const locked = useLocked();
  const groups = groupsOf(entity);
  const many = groups.reduce((sum, { entries }) => sum + entries.size, 0) > FEW;
  const wanted = filter.value.trim().toLowerCase();
  const matches = (setName: string, name: string): boolean =>
    [setName, setLabel(setName), name, propertyLabel(setName, name)].some((text) =>
      text.toLowerCase().includes(wanted),
    );
  return (
    <>
      {(many || filter.value !== "") && (
        <div class="inspector-filter">
          <input
            type="search"
            aria-label={t("filter")}
            placeholder={t("filter")}
            value={filter.value}
            onInput={({ currentTarget }) => {
              filter.value = currentTarget.value;
            }}
          />
        </div>
      )}
      {groups.map(({ name: setName, pset, entries }) => {
        const template = form?.templates.find((each) => each.name === setName);
        const shown = [...entries].filter(([name]) => matches(setName, name));
        if (wanted && shown.length === 0) return null;
        return (
          <Section key={pset} title={setLabel(setName) || t("unnamed")} name={setName}>
            {shown
              .sort(([a], [b]) => a.localeCompare(b))
              .map(([name, { property, set, inherited }]) => {
                const own = terms?.properties.find((each) => each.pset === set && each.name === name);
                const standard = template?.properties.find((each) => each.name === name)?.form;
                const valueForm = propertyForm(property, standard, types, own?.items);
                const valueType = property.valueType ?? valueForm.valueType;
                const label = propertyLabel(setName, name);
                const right = rightTo({ kind: "property", set: setName, name });
                const blame = blameOf(setName, name);
                return (
                  <Field
                    key={name}
                    {...right}
                    label={label}
                    name={name}
                    inherited={inherited}
                    blame={pset === setName || blame?.via === set ? blame : undefined}
                    value={property.value}
                    form={valueForm}
                    unit={own?.unit ?? (valueType && types?.units[valueType])}
                    write={(value) => ({ op: "setProperty", id: entity.key, pset, name, value })}
                  >
                    {right.canEdit && !locked && !inherited && (
                      <button
                        type="button"
                        class="inspector-remove"
                        title={t("remove", { name: label })}
                        onClick={() => client.removeProperty(entity.key, pset, name)}
                      >
                        <X size={12} aria-hidden />
                      </button>
                    )}
                  </Field>
                );
              })}
          </Section>
        );
      })}
    </>
  );
}
