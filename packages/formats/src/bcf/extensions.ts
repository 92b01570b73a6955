import type { IssueSettings } from "#protocol";
import type { ZipEntry } from "../zip/zip.ts";
import { xmlEntry } from "./entries.ts";
import type { OpenedArchive } from "./opened-archive.ts";
import { type BcfVersion, leaf, list, tag } from "./tags.ts";

/** In the order of BCF 3.0: our name, then its list and its item, then the item in 2.1. */
const LISTS = [
  ["types", "TopicTypes", "TopicType", "TopicType"],
  ["statuses", "TopicStatuses", "TopicStatus", "TopicStatus"],
  ["priorities", "Priorities", "Priority", "Priority"],
  ["labels", "TopicLabels", "TopicLabel", "TopicLabel"],
  ["users", "Users", "User", "UserIdType"],
  ["snippetTypes", "SnippetTypes", "SnippetType", undefined],
  ["stages", "Stages", "Stage", "Stage"],
] as const;
const MAX_VALUES = 200;

export type Extensions = Record<(typeof LISTS)[number][0], readonly string[]>;

/** The values that the archive's project offers. */
export async function readExtensions(archive: OpenedArchive): Promise<Partial<IssueSettings>> {
  const project = archive.find(".", "project.bcfp");
  const [listed, schema] = [archive.find(".", "extensions.xml"), archive.find(".", "extensions.xsd")];
  // The issues join our project, whatever theirs was called.
  if (project) archive.markUsed(project);
  const root = listed && (await archive.xml(listed, "Extensions"));
  const types = schema ? (await archive.xml(schema, "schema")).items("redefine", "simpleType") : [];
  const values: Partial<IssueSettings> = {};
  for (const [field, listName, item, typeName] of LISTS) {
    if (field === "users" || field === "snippetTypes") continue;
    const type = types.find((each) => each.attribute("name") === typeName);
    values[field] = [
      ...(root?.items(listName, item).flatMap((each) => each.content() ?? []) ?? []),
      ...(type?.items("restriction", "enumeration").flatMap((each) => each.attribute("value") ?? []) ?? []),
    ].slice(0, MAX_VALUES);
  }
  return values;
}

export function projectEntries(version: BcfVersion, id: string, name: string, values: Extensions): ZipEntry[] {
  const project = tag("Project", { ProjectId: id }, leaf("Name", name));
  if (version === "3.0") {
    const lists = LISTS.map(([field, listName, item]) =>
      list(
        listName,
        values[field].map((value) => leaf(item, value)),
      ),
    );
    return [
      xmlEntry("project.bcfp", [tag("ProjectInfo", {}, project)]),
      xmlEntry("extensions.xml", [tag("Extensions", {}, lists)]),
    ];
  }
  const types = LISTS.map(([field, , , type]) => {
    const allowed = values[field].map((value) => tag("enumeration", { value }));
    return type && allowed.length > 0
      ? tag("simpleType", { name: type }, tag("restriction", { base: type }, allowed))
      : "";
  });
  const redefined = tag("redefine", { schemaLocation: "markup.xsd" }, types);
  return [
    xmlEntry("project.bcfp", [tag("ProjectExtension", {}, project, leaf("ExtensionSchema", "extensions.xsd"))]),
    xmlEntry("extensions.xsd", [tag("schema", { xmlns: "http://www.w3.org/2001/XMLSchema" }, redefined)]),
  ];
}
