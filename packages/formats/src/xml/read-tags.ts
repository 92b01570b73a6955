/** The attributes of ISO 10303-28 and XML Schema that tell how to read an element. */
export interface Marks {
  id: string | undefined;
  ref: string | undefined;
  href: string | undefined;
  pos: string | undefined;
  type: string | undefined;
  nil: string | undefined;
  arraySize: string | undefined;
  extraBits: string | undefined;
  schemaLocation: string | undefined;
}

/** An opening tag, without prefixes. `values` are the attributes that belong to the model. */
export interface Tag {
  readonly name: string;
  readonly namespace: string | undefined;
  readonly marks: Marks;
  readonly values: readonly (readonly [name: string, text: string])[];
}

const blankMarks = (): Marks => ({
  id: undefined,
  ref: undefined,
  href: undefined,
  pos: undefined,
  type: undefined,
  nil: undefined,
  arraySize: undefined,
  extraBits: undefined,
  schemaLocation: undefined,
});
const NO_MARKS = blankMarks();
const NO_VALUES: Tag["values"] = [];
/** These repeat what the schema says, or serve other processors. */
const HINTS = new Set(["path", "proxy", "edo", "cType", "itemType", "attributeType"]);
const MAX_NAMES = 10_000;

interface Name {
  readonly local: string;
  readonly role: "xml" | "mark" | "hint" | "value";
  /** The attribute that declares its prefix. */
  readonly declaration: string;
}

/** Gathers tags from the parser's events. Letting the parser resolve namespaces would double its time. */
export class Tags {
  private readonly names = new Map<string, Name>();
  private readonly namespaces = new Map<string, string>();
  private marks = NO_MARKS;
  private values: [string, string][] = [];

  attribute(written: string, text: string): void {
    const { local, role } = this.name(written);
    if (role === "value") this.values.push([local, text]);
    else if (role === "xml") this.namespaces.set(written, text);
    else if (role === "mark") {
      if (this.marks === NO_MARKS) this.marks = blankMarks();
      this.marks[local as keyof Marks] = text;
    }
  }

  /** The tag whose attributes came last. */
  open(written: string): Tag {
    const { local, declaration } = this.name(written);
    const { marks, values } = this;
    this.marks = NO_MARKS;
    if (values.length > 0) this.values = [];
    const namespace = this.namespaces.get(declaration);
    return { name: local, namespace, marks, values: values.length > 0 ? values : NO_VALUES };
  }

  private name(written: string): Name {
    const known = this.names.get(written);
    if (known) return known;
    // The copy lets go of the piece of the file that the name is a slice of.
    const copy = Buffer.from(written).toString();
    const colon = copy.indexOf(":");
    const local = copy.slice(colon + 1);
    const own = Object.hasOwn(NO_MARKS, local) ? "mark" : HINTS.has(local) ? "hint" : "value";
    const declaration = colon < 0 ? "xmlns" : `xmlns:${copy.slice(0, colon)}`;
    const name: Name = { local, role: copy.startsWith("xml") ? "xml" : own, declaration };
    if (this.names.size < MAX_NAMES) this.names.set(copy, name);
    return name;
  }
}
