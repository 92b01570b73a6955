import type { Commit, Field } from "#protocol";

const SHAPE_FIELDS = new Set<unknown>([
  "ObjectPlacement",
  "Representation",
  "RepresentationMaps",
  "Elevation",
  "UnitsInContext",
  "type",
  "material",
  "definedBy",
]);
const FEATURE_TIES = new Set(["IfcRelVoidsElement", "IfcRelProjectsElement"]);
const HOST_FIELDS = new Set<unknown>(["RelatingBuildingElement", "RelatingElement"]);

/** The keys whose drawing a commit may have changed. The server knows what else depends on them. */
export function reshapedBy({ changes }: Commit): string[] {
  return changes.flatMap(({ key, formerKey: old, type, changeAction, fields }) => {
    // Once an opening is deleted, only the commit remembers its host.
    if (FEATURE_TIES.has(type))
      return [key, ...fields.filter(({ path }) => HOST_FIELDS.has(path[0])).flatMap(formerKey)];
    // IFC2X3 keeps the map conversion in a property set.
    if (fields.some(({ path }) => path.some((step) => /^ePSet_MapConversion$/i.test(String(step))))) return [key];
    if (/^Ifc(Rel[A-Z]|PropertySet$|ElementQuantity$)/.test(type)) return [];
    if (old !== undefined) return [old, key];
    const matters =
      changeAction !== "MODIFIED" || key[0] === "#" || fields.some(({ path }) => SHAPE_FIELDS.has(path[0]));
    return matters ? [key] : [];
  });
}

function formerKey(field: Field): string[] {
  const value = "before" in field ? field.before : null;
  return value && typeof value === "object" && "ref" in value ? [String(value.ref)] : [];
}
