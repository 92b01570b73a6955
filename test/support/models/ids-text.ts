/** A value is text, or the parts of a restriction, such as `{ minInclusive: 2 }` or `{ enumeration: ["a", "b"] }`. */
function idsValue(value) {
  if (typeof value === "string") return `<simpleValue>${value}</simpleValue>`;
  const { base = "string", ...parts } = value;
  const tags = Object.entries(parts).flatMap(([tag, values]) =>
    [values].flat().map((each) => `<xs:${tag} value="${each}"/>`),
  );
  return `<xs:restriction base="xs:${base}">${tags.join("")}</xs:restriction>`;
}

export function facet(tag: string, values = {}, attributes = "") {
  const children = Object.entries(values).map(([name, value]) => `<${name}>${idsValue(value)}</${name}>`);
  return `<${tag} ${attributes}>${children.join("")}</${tag}>`;
}

export const entity = (name, rest = {}) => facet("entity", { name, ...rest });

const OCCURS = {
  required: 'maxOccurs="unbounded"',
  optional: 'minOccurs="0" maxOccurs="unbounded"',
  prohibited: 'minOccurs="0" maxOccurs="0"',
};

export const specification = (applicability: string, requirements = "", cardinality = "optional") =>
  `<specification name="S" ifcVersion="IFC4"><applicability ${OCCURS[cardinality]}>${applicability}</applicability>
<requirements>${requirements}</requirements></specification>`;

/** The first specification starts on line 3, and its requirements on line 4. */
export const idsText = (...specifications: string[]) =>
  `<ids xmlns="http://standards.buildingsmart.org/IDS" xmlns:xs="http://www.w3.org/2001/XMLSchema">
<info><title>Maße</title></info><specifications>
${specifications.join("\n")}
</specifications></ids>`;
