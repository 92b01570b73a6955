export type SchemaName = "IFC2X3" | "IFC4" | "IFC4X3";

export interface Schema {
  readonly name: SchemaName;
  readonly classes: readonly IfcClass[];
  /** Each global rule's name, and the labels of its WHERE clauses. */
  readonly globalRules: readonly { readonly name: string; readonly labels: readonly string[] }[];
  /** Any letter case. */
  findClass(name: string): IfcClass | undefined;
  /** A defined type, enumeration or select, in any letter case. */
  findType(name: string): NamedType | undefined;
  readonly templateNames: readonly string[];
  /** The standard's template of a property or quantity set, by its exact name. */
  findTemplate(name: string): SetTemplate | undefined;
  /**
   * For IFC4, its release of 2013, whose files give the same name. It only tells which errors were none at the time:
   * models are read and written with this schema.
   */
  firstRelease(): Schema | undefined;
}

export interface IfcClass {
  readonly kind: "class";
  readonly name: string;
  /** The name as STEP files spell it. */
  readonly keyword: string;
  /** Its position in `Schema.classes`. */
  readonly index: number;
  readonly abstract: boolean;
  /** A subtype of IfcRoot: its instances are entities, not resources. */
  readonly rooted: boolean;
  readonly parent: IfcClass | undefined;
  readonly children: readonly IfcClass[];
  /** Explicit attributes in file order, inherited ones first. */
  readonly attributes: readonly Attribute[];
  /** Inherited ones included. */
  readonly inverses: readonly Inverse[];
  /** Inherited ones included. */
  readonly uniques: readonly UniqueRule[];
  /** Labels of the WHERE rules that this class itself declares. */
  readonly rules: readonly string[];
  /** The DERIVE attributes that this class itself declares or redeclares. */
  readonly derivedNames: readonly string[];
  /** Takes the schema's spelling, and is false for a name that this schema lacks. */
  isA(name: string): boolean;
  attribute(name: string): Attribute | undefined;
  inverse(name: string): Inverse | undefined;
}

export interface Attribute {
  readonly name: string;
  readonly index: number;
  readonly declaredBy: IfcClass;
  readonly type: Type;
  readonly optional: boolean;
  /** Redeclared as DERIVE in this class or above it, so written as `*`. */
  readonly derived: boolean;
}

export interface Inverse {
  readonly name: string;
  readonly declaredBy: IfcClass;
  /** The class that refers, and the index of the attribute it refers with. */
  readonly source: IfcClass;
  readonly attribute: number;
  readonly min: number;
  /** Infinity when unbounded. */
  readonly max: number;
}

export interface UniqueRule {
  readonly label: string;
  readonly declaredBy: IfcClass;
  readonly attributes: readonly number[];
}

export type Type = IfcClass | NamedType | SimpleType | AggregateType;
export type NamedType = DefinedType | EnumerationType | SelectType;

export interface SimpleType {
  readonly kind: "integer" | "real" | "number" | "string" | "boolean" | "logical" | "binary";
  readonly width?: number;
  readonly fixed?: boolean;
}

export interface AggregateType {
  readonly kind: "list" | "set" | "bag" | "array";
  readonly of: Type;
  /** Bounds on the number of members, for an ARRAY too. `max` is Infinity when unbounded. */
  readonly min: number;
  readonly max: number;
  /** True for every SET, and for LIST OF UNIQUE. */
  readonly unique: boolean;
}

export interface DefinedType {
  readonly kind: "defined";
  readonly name: string;
  readonly underlying: Type;
  readonly rules: readonly string[];
}

export interface EnumerationType {
  readonly kind: "enumeration";
  readonly name: string;
  readonly items: readonly string[];
}

export interface SelectType {
  readonly kind: "select";
  readonly name: string;
  /** With nested selects flattened. */
  readonly options: readonly (IfcClass | DefinedType | EnumerationType)[];
}

export interface SetTemplate {
  readonly name: string;
  readonly kind: "properties" | "quantities";
  /** An IfcPropertySetTemplateTypeEnum item, where the standard gives one. */
  readonly usage: string | undefined;
  readonly appliesTo: readonly { readonly className: string; readonly predefinedType?: string }[];
  readonly properties: ReadonlyMap<string, PropertyTemplate>;
}

export interface PropertyTemplate {
  readonly name: string;
  /** The class of an instance of it, such as IfcPropertySingleValue or IfcQuantityArea. */
  readonly className: string;
  /** Such as IfcLabel. */
  readonly valueType: string | undefined;
  /** The type of a table's defined values. */
  readonly secondValueType: string | undefined;
  readonly enumeration: readonly string[] | undefined;
}
