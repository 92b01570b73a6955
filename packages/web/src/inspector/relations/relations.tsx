import type { JSX } from "preact";
import type { ClassForm, Entity } from "#protocol";
import { classLabel } from "../../i18n/standard-names.ts";
import { Row } from "../fields/row.tsx";
import { textOf } from "../fields/values.ts";
import { useAnswer } from "../reading.ts";
import type { Subject } from "../subject.ts";
import { t } from "../texts.ts";
import { Assignment } from "./assignment.tsx";
import { MADE_OF_MATERIAL, TYPED } from "./fitting.ts";
import { Link, refsIn } from "./references.tsx";

/** The attributes that lead from a usage to its set, from a set to its parts, and from a part to its material. */
const MADE_OF = /^(For(Layer|Profile)Set|Material(s|Layers|Profiles|Constituents)?)$/;
/** No valid chain is longer, and a faulty file's may be a circle. */
const DEEPEST = 3;

/** The entity's type, material and groups. */
export function Relations({ entity, form, types, blameOf }: Subject): JSX.Element {
  const { key, definedBy, material, groups } = entity;
  const formsIf = (...classes: string[]): ClassForm[] | undefined =>
    form?.lineage.some((name) => classes.includes(name)) ? [form] : undefined;
  return (
    <>
      <Assignment what="definedBy" keys={[key]} forms={formsIf(...TYPED)} blame={blameOf("definedBy")}>
        {definedBy && <Link to={definedBy} />}
      </Assignment>
      <Assignment what="material" keys={[key]} forms={formsIf(...MADE_OF_MATERIAL)} blame={blameOf("material")}>
        {material && (
          <div class="inspector-text inspector-material">
            <Material resource={material} owner={key} unit={types?.units.IfcLengthMeasure} depth={0} />
          </div>
        )}
      </Assignment>
      {groups.length > 0 && (
        <Row label={t("groups")} name="Groups" blame={blameOf("groups")}>
          <div class="inspector-links">
            {groups.map((group) => (
              <Link key={group} to={group} />
            ))}
          </div>
        </Row>
      )}
    </>
  );
}

interface MaterialProps {
  readonly resource: string;
  /** The entity on which a commit shows a change to its material. */
  readonly owner: string;
  readonly unit?: string;
  readonly depth: number;
}

/** A material's name, or a set's name and a line for each of its parts. */
function Material({ resource, owner, unit, depth }: MaterialProps): JSX.Element {
  const found = useAnswer<Entity>(`/entities/${encodeURIComponent(resource)}`, ({ changes }) =>
    changes.some(
      ({ key, fields }) => key === resource || (key === owner && fields.some(({ path }) => path[0] === "material")),
    ),
  );
  if (!found) return <>…</>;
  const { type, attributes } = found;
  const parts = Object.entries(attributes)
    .flatMap(([name, value]) => (depth < DEEPEST && MADE_OF.test(name) ? refsIn(value) : []))
    .map((part, at) => <Material key={`${at}${part}`} resource={part} owner={owner} unit={unit} depth={depth + 1} />);
  const name = textOf(attributes.LayerSetName ?? attributes.Name ?? null);
  if ("Material" in attributes) {
    const thickness = textOf(attributes.LayerThickness ?? null);
    return (
      <>
        {parts.length > 0 ? parts : name || t("unnamed")}
        {thickness && <span class="inspector-unit">{`${thickness} ${unit ?? ""}`}</span>}
      </>
    );
  }
  return (
    <>
      {name || (parts.length === 0 && classLabel(type))}
      {parts.map((part) => (
        <div key={part.key} class="inspector-part">
          {part}
        </div>
      ))}
    </>
  );
}
