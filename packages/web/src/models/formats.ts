/** What a model can be exported as. `format` is the server's name for it, and the key of its text. */
export const FORMATS = [
  { format: "ifc", extension: ".ifc" },
  { format: "ifczip", extension: ".ifczip" },
  { format: "ifcxml", extension: ".ifcxml" },
  { format: "package", extension: ".zip" },
] as const;

export const FILE_ENDINGS = [...FORMATS.map(({ extension }) => extension), ".gz"];

/** "Tower A.ifc.gz" gives "Tower A". */
export function modelNameOf(fileName: string): string {
  const ending = FILE_ENDINGS.find((each) => fileName.toLowerCase().endsWith(each));
  return ending ? modelNameOf(fileName.slice(0, -ending.length)) : fileName.trim();
}
