import { Pencil, X } from "lucide-preact";
import type { ComponentChildren, JSX } from "preact";
import { useId, useLayoutEffect, useMemo, useState } from "preact/hooks";
import type { BlamedField, ClassForm, Op } from "#protocol";
import { classLabel } from "../../i18n/standard-names.ts";
import { IconButton } from "../../ui/button.tsx";
import { useWorkspace } from "../../workspace/workspace.ts";
import { Choice } from "../fields/choice.tsx";
import { useFieldRights } from "../fields/field-rights.tsx";
import { useLocked } from "../fields/locked.ts";
import { Row } from "../fields/row.tsx";
import { textOf } from "../fields/values.ts";
import { useClassForms } from "../reading.ts";
import { RefusalNote } from "../refusals/refusal-note.tsx";
import { fieldOf, useRefusal } from "../refusals/refusals.ts";
import { t as inspectorText } from "../texts.ts";
import { t } from "./assign-texts.ts";
import { fitsAsType, materialClassesFor } from "./fitting.ts";
import { useResources } from "./use-resources.ts";

/** No key has a space. */
const NONE = " ";
const { compare } = new Intl.Collator(undefined, { numeric: true });

interface AssignmentProps {
  readonly what: "definedBy" | "material";
  readonly keys: readonly string[];
  /** Of their classes. Undefined where it cannot be changed. */
  readonly forms?: readonly ClassForm[];
  readonly blame?: BlamedField;
  /** What they have now. */
  readonly children?: ComponentChildren;
}

/** The type or the material of some entities, with a button to choose another for all of them. */
export function Assignment({ what, keys, forms, blame, children }: AssignmentProps): JSX.Element | null {
  const { client } = useWorkspace();
  const { canEdit, why } = useFieldRights(keys)(what === "definedBy" ? "type" : what);
  const id = useId();
  const locked = useLocked();
  // The revision at which the choosing began, after which a colleague's change is a conflict.
  const [base, setBase] = useState<number>();
  const opsFor = (target: string | null): Op[] => keys.map((key) => ({ op: "assign", id: key, [what]: target }));
  const refusal = useRefusal(fieldOf(opsFor(null)));
  const isType = what === "definedBy";
  const changeable = canEdit && !locked ? forms : undefined;
  const choosing = base !== undefined && changeable;
  useLayoutEffect(() => document.getElementById(id)?.focus(), [base]);
  if (!children && !(canEdit && forms)) return null;
  const choose = (choice: string): void => {
    refusal.dismiss();
    setBase(undefined);
    void client.commit(opsFor(choice === NONE ? null : choice), { base });
  };
  const Options = isType ? TypeOptions : MaterialOptions;
  return (
    <Row
      label={inspectorText(isType ? "type" : "material")}
      name={isType ? "Type" : "Material"}
      control={choosing ? id : undefined}
      blame={blame}
      why={why}
      note={<RefusalNote {...refusal} />}
    >
      {choosing ? (
        <Choice id={id} value="" onChoose={choose}>
          <option value="" disabled>
            {inspectorText("choose")}
          </option>
          <option value={NONE}>{t(isType ? "noType" : "noMaterial")}</option>
          <Options forms={choosing} />
        </Choice>
      ) : (
        children ||
        (keys.length === 1 && <span class="inspector-text muted">{t(isType ? "noType" : "noMaterial")}</span>)
      )}
      {changeable && (
        <IconButton
          class="inspector-change"
          icon={choosing ? X : Pencil}
          label={t(choosing ? "cancel" : isType ? "changeType" : "changeMaterial")}
          onClick={() => setBase(choosing ? undefined : client.revision)}
        />
      )}
    </Row>
  );
}

interface Candidate {
  readonly key: string;
  readonly type: string;
  readonly name: string;
}

function TypeOptions({ forms }: { forms: readonly ClassForm[] }): JSX.Element {
  const { outline } = useWorkspace();
  const types = useMemo(
    () => [...outline.index.nodes.values()].filter(({ kind }) => kind === "type"),
    [outline, outline.version.value],
  );
  const typeForms = useClassForms([...new Set(types.map(({ type }) => type))]);
  const fitting = typeForms.flatMap((type) => (type && forms.every((form) => fitsAsType(form, type)) ? type.name : []));
  const isKnown = fitting.length > 0 || typeForms.every(Boolean);
  return <Candidates all={isKnown ? types.filter(({ type }) => fitting.includes(type)) : undefined} />;
}

function MaterialOptions({ forms }: { forms: readonly ClassForm[] }): JSX.Element {
  const { schema } = useWorkspace();
  const [first = [], ...others] = forms.map((form) => materialClassesFor(form, schema));
  const materials = useResources(first.filter((name) => others.every((classes) => classes.includes(name))));
  const all = materials?.map(({ key, type, attributes }) => ({
    key,
    type,
    name: textOf(attributes.LayerSetName ?? attributes.Name ?? null),
  }));
  return <Candidates all={all} />;
}

/** By class and name. Those that share a name are told apart by their keys. */
function Candidates({ all }: { all?: readonly Candidate[] }): JSX.Element {
  if (!all?.length) return <option disabled>{t(all ? "nothingFits" : "loading")}</option>;
  return (
    <>
      {[...new Set(all.map(({ type }) => type))].map((type) => {
        const sorted = all.filter((each) => each.type === type).sort((a, b) => compare(a.name, b.name));
        return (
          <optgroup key={type} label={classLabel(type)}>
            {sorted.map(({ key, name }, at) => (
              <option key={key} value={key}>
                {name && sorted[at - 1]?.name !== name && sorted[at + 1]?.name !== name ? name : `${name} (${key})`}
              </option>
            ))}
          </optgroup>
        );
      })}
    </>
  );
}
