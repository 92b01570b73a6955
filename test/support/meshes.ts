import { IfcAPI, LogLevel } from "web-ifc";

/** What web-ifc draws of some products of a file: for each, its parts' sizes, colours and places. */
export async function meshesOf(file: Uint8Array | string, products: { key: string; instance: number }[]) {
  const ifc = new IfcAPI();
  await ifc.Init();
  ifc.SetLogLevel(LogLevel.LOG_LEVEL_OFF);
  const model = ifc.OpenModel(Buffer.from(file));
  const meshes: Record<string, unknown[]> = {};
  for (const { key, instance } of products) {
    meshes[key] = [];
    ifc.StreamMeshes(model, [instance], ({ geometries }) => {
      for (let at = 0; at < geometries.size(); at++) {
        const { color, flatTransformation, geometryExpressID } = geometries.get(at);
        const indices = ifc.GetGeometry(model, geometryExpressID).GetIndexDataSize();
        meshes[key].push({ color, flatTransformation, indices });
      }
    });
  }
  ifc.CloseModel(model);
  return meshes;
}
