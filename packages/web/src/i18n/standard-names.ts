import { effect, signal } from "@preact/signals";
import { language } from "./language.ts";

type Kind = "classes" | "attributes" | "sets" | "properties";

const chinese = signal<Record<Kind, Record<string, string>> | undefined>(undefined);

effect(() => {
  if (language.value !== "zh" || chinese.peek()) return;
  import("./chinese-names.json", { with: { type: "json" } }).then(
    (table) => {
      chinese.value = table.default;
    },
    // Without a connection the identifiers stay, which name the same things.
    () => undefined,
  );
});

/** A component that calls this is drawn again when the language changes, and when the table arrives. */
function find(kind: Kind, id: string): string | undefined {
  const names = language.value === "zh" ? chinese.value?.[kind] : undefined;
  return names && Object.hasOwn(names, id) ? names[id] : undefined;
}

export const classLabel = (ifcClass: string): string => find("classes", ifcClass) ?? ifcClass;
export const attributeLabel = (name: string): string => find("attributes", name) ?? name;
export const setLabel = (pset: string): string => find("sets", pset) ?? pset;
export const propertyLabel = (pset: string, name: string): string => find("properties", `${pset}.${name}`) ?? name;
