import type { JsonValue, Path } from "#protocol";
import { attributeLabel, classLabel, propertyLabel, setLabel } from "../i18n/standard-names.ts";
import { t } from "./texts.ts";

const LONGEST = 240;
/** The next step of their paths is a name that users gave. */
const NAMED = ["classifications", "documents", "libraries", "constraints", "approvals"] as const;
const RELATIONS = [
  "type",
  "container",
  "partOf",
  "definedBy",
  "material",
  "groups",
  "host",
  "opening",
  "assignedTo",
  "referencedIn",
  ...NAMED,
] as const;

/** Gives an entity's name, where it is known. */
export type NameOf = (key: string) => string | null | undefined;

export function valueText(value: JsonValue | undefined, nameOf?: NameOf): string {
  const text = whole(value ?? null, nameOf);
  return text.length > LONGEST ? `${[...text.slice(0, LONGEST + 1)].slice(0, -1).join("")}…` : text;
}

function whole(value: JsonValue, nameOf?: NameOf): string {
  if (value === null) return "—";
  if (value === "") return '""';
  if (typeof value === "string") return nameOf?.(value) || value;
  if (typeof value === "number") return String(Number(value.toPrecision(15)));
  if (typeof value === "boolean") return t(value ? "yes" : "no");
  if (Array.isArray(value)) return `(${value.map((item) => whole(item, nameOf)).join(", ")})`;
  if ("ref" in value) return nameOf?.(value.ref) || value.ref;
  if ("value" in value) return whole(value.value, nameOf);
  const given = Object.values(value.attributes).filter((item) => item !== null);
  return `${classLabel(value.type)} ${whole(given, nameOf)}`;
}

export function pathText(path: Path): string {
  const [first, second] = path;
  if (first === undefined) return t("wholeEntity");
  const relation = RELATIONS.find((each) => each === first);
  if (relation && path.length === 1) return t(relation);
  if (relation && NAMED.some((each) => each === relation)) {
    const inner = path.slice(2).map((step) => (typeof step === "number" ? step + 1 : attributeLabel(step)));
    return [t(relation), second, ...inner].filter((step) => step !== "").join(" › ");
  }
  const label = (step: string | number, at: number): string => {
    if (typeof step === "number") return String(step + 1);
    if (at === 0 && setLabel(step) !== step) return setLabel(step);
    return at === 1 && path.length === 2 ? propertyLabel(String(first), String(second)) : attributeLabel(step);
  };
  return path.map(label).join(" › ");
}
