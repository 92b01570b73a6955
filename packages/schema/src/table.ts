/** The shape of the generated files in tables/. */
export interface SchemaTable {
  readonly types: readonly TypeRow[];
  readonly classes: readonly ClassRow[];
  /** Each global rule's name, and the labels of its WHERE clauses. */
  readonly rules: readonly { readonly name: string; readonly labels: readonly string[] }[];
}

/** An earlier release, as its differences from a later one. */
export interface ReleaseTable extends Pick<SchemaTable, "types" | "classes"> {
  /** The types and classes that came later. */
  readonly lacks: readonly string[];
}

/** A name, a simple type such as `real`, `string(255)` or `string(22) fixed`, or an aggregate. */
export type TypeCell = string | AggregateCell;
export type AggregateCell = readonly [
  kind: "list" | "set" | "bag" | "array",
  min: number,
  max: number | null,
  of: TypeCell,
  unique?: "unique",
];

export type TypeRow =
  | { readonly name: string; readonly is: TypeCell; readonly rules?: readonly string[] }
  | { readonly name: string; readonly items: readonly string[] }
  | { readonly name: string; readonly select: readonly string[] };

export type AttributeCell = readonly [name: string, type: TypeCell, optional?: "optional"];
export type InverseCell = readonly [name: string, source: string, attribute: string, min: number, max: number | null];

/** Only what the class itself declares. */
export interface ClassRow {
  readonly name: string;
  readonly parent?: string;
  readonly abstract?: true;
  readonly attributes?: readonly AttributeCell[];
  /** Where one has the name of an inherited attribute, it redeclares it. */
  readonly derived?: readonly string[];
  readonly inverses?: readonly InverseCell[];
  readonly uniques?: readonly (readonly [label: string, ...attributes: string[]])[];
  readonly rules?: readonly string[];
}

export interface TemplateRow {
  readonly name: string;
  readonly usage?: string;
  /** Such as `IfcWall` or `IfcCovering/CEILING`. */
  readonly appliesTo: readonly string[];
  readonly properties: readonly PropertyCell[];
}

/** `kind` is a template type of the standard, such as `P_SINGLEVALUE` or `Q_AREA`. */
export type PropertyCell = readonly [
  name: string,
  kind: string,
  valueType?: string | null,
  secondValueType?: string | null,
  enumeration?: readonly string[],
];
