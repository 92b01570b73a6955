import { effect, signal } from "@preact/signals";
import { language } from "./language.ts";

type Kind = "classes" | "attributes" | "sets" | "properties";

const chinese = signal<Record<Kind, Record<string, string>> | undefined>(undefined);

/** The editor's own words, for what is on nearly every screen and has no legible name in the standard. */
const OWN: Readonly<Record<string, string>> = {
  IfcProject: "项目",
  IfcGroup: "组",
  Name: "名称",
  LongName: "全称",
  Description: "描述",
  ObjectType: "对象类型",
  Tag: "标记",
  Elevation: "标高",
  ObjectPlacement: "位置",
  Representation: "几何表达",
  OverallHeight: "总高度",
  OverallWidth: "总宽度",
};

const own = (id: string): string => (language.value === "zh" && Object.hasOwn(OWN, id) ? OWN[id] : id);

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

export const classLabel = (ifcClass: string): string => find("classes", ifcClass) ?? own(ifcClass);
export const attributeLabel = (name: string): string => find("attributes", name) ?? own(name);
export const setLabel = (pset: string): string => find("sets", pset) ?? pset;
export const propertyLabel = (pset: string, name: string): string => find("properties", `${pset}.${name}`) ?? name;
