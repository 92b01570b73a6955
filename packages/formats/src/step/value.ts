/** One parameter of an instance. `null` is `$`, and a plain number is a REAL. */
export type Value = null | number | string | Ref | Int | Enum | Typed | Binary | Derived | Raw | Value[];

export class Ref {
  declare readonly kind?: "ref";
  constructor(readonly id: number) {}
}

export class Int {
  declare readonly kind?: "int";
  constructor(readonly value: number) {}

  /** In decimal, with its sign. Exact even where `value` is not. */
  get digits(): string {
    return String(this.value);
  }
}

/** An integer that a double cannot hold, such as Civil 3D's ids of 19 digits. Its `value` is only the nearest double. */
export class LongInt extends Int {
  private readonly exact: string;

  /** `written` is decimal digits, perhaps after a sign. */
  constructor(written: string) {
    super(Number(written));
    this.exact = written.replace(/^(?:\+|(-))?0*/, "$1");
  }

  override get digits(): string {
    return this.exact;
  }
}

/** An enumeration item in capitals, without its dots. Booleans and logicals are T, F and U. */
export class Enum {
  declare readonly kind?: "enum";
  constructor(readonly name: string) {}
}

/** A value that names its type, as in `IFCLABEL('x')`. The keyword is in capitals. */
export class Typed {
  declare readonly kind?: "typed";
  constructor(
    readonly keyword: string,
    readonly value: Value,
  ) {}
}

/** The digits between the double quotes, the leading count of unused bits included. */
export class Binary {
  declare readonly kind?: "binary";
  constructor(readonly digits: string) {}
}

/** `*` */
export class Derived {
  readonly kind = "derived";
}
export const DERIVED: Derived = new Derived();

/** Text that is no STEP value, such as `$$`. It is written back as it came. */
export class Raw {
  declare readonly kind?: "raw";
  constructor(readonly text: string) {}
}

export function forEachRef(value: Value, visit: (id: number) => void): void {
  if (typeof value !== "object" || value === null) return;
  if (value instanceof Ref) visit(value.id);
  else if (Array.isArray(value)) for (const item of value) forEachRef(item, visit);
  else if (value instanceof Typed) forEachRef(value.value, visit);
}

export function refsIn(value: Value): number[] {
  if (value instanceof Ref) return [value.id];
  const ids: number[] = [];
  collectRefs(value, ids);
  return ids;
}

function collectRefs(value: Value, ids: number[]): void {
  if (typeof value !== "object" || value === null) return;
  if (value instanceof Ref) ids.push(value.id);
  else if (Array.isArray(value)) for (let at = 0; at < value.length; at++) collectRefs(value[at], ids);
  else if (value instanceof Typed) collectRefs(value.value, ids);
}

export function mapRefs(value: Value, replace: (id: number) => number): Value {
  if (value instanceof Ref) return new Ref(replace(value.id));
  if (Array.isArray(value)) return value.map((item) => mapRefs(item, replace));
  if (value instanceof Typed) return new Typed(value.keyword, mapRefs(value.value, replace));
  return value;
}

export function sameValue(a: Value, b: Value): boolean {
  if (a === b) return true;
  if (a instanceof Ref) return b instanceof Ref && a.id === b.id;
  if (a instanceof Int) return b instanceof Int && a.value === b.value && a.digits === b.digits;
  if (a instanceof Enum) return b instanceof Enum && a.name === b.name;
  if (a instanceof Typed) return b instanceof Typed && a.keyword === b.keyword && sameValue(a.value, b.value);
  if (a instanceof Binary) return b instanceof Binary && a.digits === b.digits;
  if (a instanceof Raw) return b instanceof Raw && a.text === b.text;
  if (!Array.isArray(a) || !Array.isArray(b)) return false;
  return a.length === b.length && a.every((item, index) => sameValue(item, b[index]));
}
