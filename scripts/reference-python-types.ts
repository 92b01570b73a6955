export interface Schema {
  readonly $ref?: string;
  readonly type?: string | readonly string[];
  readonly const?: unknown;
  readonly enum?: readonly unknown[];
  readonly properties?: Record<string, Schema>;
  readonly additionalProperties?: Schema | boolean;
  readonly required?: readonly string[];
  readonly items?: Schema | false;
  readonly prefixItems?: readonly Schema[];
  readonly anyOf?: readonly Schema[];
  readonly oneOf?: readonly Schema[];
}

const SCALARS: Record<string, string> = {
  string: "str",
  integer: "int",
  number: "float",
  boolean: "bool",
  null: "None",
};

/** The keywords of Python that are lower-case words, and so could be a field's name. */
const KEYWORDS = new Set(
  `and as assert async await break class continue def del elif else except finally for from global if import in is
   lambda nonlocal not or pass raise return try while with yield`.split(/\s+/),
);

/** Objects that the document does not name, by their fields. Any other is named after where it first occurs. */
const NAMES: Record<string, string> = {
  ref: "Reference",
  "type,value": "TypedValue",
  "type,attributes": "NewResource",
  "added,fixed,omitted": "FindingChanges",
  "user,time": "Stamp",
  "model,key": "ElementKey",
  "conflict,take": "Resolution",
  "key,path": "LeftOut",
  "path,before,after,via": "ChangedValue",
  "path,added,removed,via": "ChangedMembers",
};

export const pascalCase = (name: string): string => name.replace(/(?:^|_)(.)/g, (_, first) => first.toUpperCase());

export function pythonName(name: string): string {
  const snake = name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
  return KEYWORDS.has(snake) ? `${snake}_` : snake;
}

/** Words JSON schemas as Python's types, and keeps a definition for each object that it met. */
export class PythonTypes {
  readonly definitions: string[] = [];
  private readonly taken = new Set<string>();
  private readonly unnamed = new Map<string, string>();

  constructor(private readonly schemas: Record<string, Schema>) {}

  /** What is `sent` may be any sequence or mapping, and what is received is a list or a dict. */
  of(schema: Schema, hint: string, sent = false): string {
    return [...new Set(this.alternatives(schema, hint, sent))].join(" | ");
  }

  private alternatives(schema: Schema, hint: string, sent: boolean): string[] {
    if (schema.$ref) return [this.named(schema.$ref.slice(schema.$ref.lastIndexOf("/") + 1).replace(/Input$/, ""))];
    const variants = schema.anyOf ?? schema.oneOf;
    if (variants) return variants.flatMap((variant) => this.alternatives(variant, hint, sent));
    const literals = schema.const === undefined ? schema.enum : [schema.const];
    if (literals) return [`Literal[${literals.map(literal).join(", ")}]`];
    if (schema.type === "array") {
      const members = schema.items || (schema.prefixItems?.length ? { anyOf: schema.prefixItems } : {});
      return [`${sent ? "Sequence" : "list"}[${this.of(members, hint.replace(/ies$/, "y").replace(/s$/, ""), sent)}]`];
    }
    if (schema.properties) return [this.object(schema, hint, sent)];
    if (typeof schema.additionalProperties === "object") {
      return [`${sent ? "Mapping" : "dict"}[str, ${this.of(schema.additionalProperties, hint, sent)}]`];
    }
    return [schema.type ?? []]
      .flat()
      .map((type) => SCALARS[type] ?? "dict[str, Any]")
      .concat(schema.type ? [] : "Any");
  }

  named(name: string): string {
    if (this.taken.has(name)) return name;
    this.taken.add(name);
    const schema = this.schemas[name];
    if (schema.properties) this.define(name, this.fieldsOf(schema, name, false));
    else this.alias(name, this.of(schema, name, true));
    return name;
  }

  alias(name: string, type: string): void {
    this.taken.add(name);
    this.definitions.push(`${name}: TypeAlias = ${JSON.stringify(type)}`);
  }

  private object(schema: Schema, hint: string, sent: boolean): string {
    const wanted = NAMES[Object.keys(schema.properties ?? {}).join()] ?? hint;
    const fields = this.fieldsOf(schema, wanted, sent);
    const signature = JSON.stringify(fields);
    const known = this.unnamed.get(signature);
    if (known) return known;
    let name = wanted;
    for (let count = 2; this.taken.has(name) || name in this.schemas; count++) name = `${wanted}${count}`;
    this.taken.add(name);
    this.unnamed.set(signature, name);
    this.define(name, fields);
    return name;
  }

  private fieldsOf({ properties = {}, required = [] }: Schema, name: string, sent: boolean): Field[] {
    return Object.entries(properties).map(([key, field]) => ({
      key,
      type: this.of(field, name + pascalCase(key), sent),
      required: required.includes(key),
    }));
  }

  /** Python 3.10 lacks `NotRequired`, and only a call can declare a key that is a keyword. Both go in base classes. */
  private define(name: string, fields: Field[]): void {
    const bases: string[] = [];
    const totality = (required: boolean): string => (required ? "" : ", total=False");
    for (const { key, type, required } of fields.filter((field) => KEYWORDS.has(field.key))) {
      const base = `_${name}${pascalCase(key)}`;
      this.definitions.push(`${base} = TypedDict("${base}", {"${key}": ${JSON.stringify(type)}}${totality(required)})`);
      bases.push(base);
    }
    const groups = [false, true]
      .map((required) => fields.filter((field) => field.required === required && !KEYWORDS.has(field.key)))
      .filter((group) => group.length > 0);
    for (const group of groups) {
      const own = group === groups.at(-1) ? name : `_${name}Optional`;
      const head = `class ${own}(${bases.splice(0).join(", ") || "TypedDict"}${totality(group[0].required)}):`;
      this.definitions.push([head, ...group.map(({ key, type }) => `    ${key}: ${type}`)].join("\n"));
      bases.push(own);
    }
  }
}

interface Field {
  readonly key: string;
  readonly type: string;
  readonly required: boolean;
}

function literal(value: unknown): string {
  if (typeof value === "boolean") return value ? "True" : "False";
  return value === null ? "None" : JSON.stringify(value);
}
