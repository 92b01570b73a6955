import { IfcAPI, LogLevel } from "web-ifc";

export async function startWebIfc(): Promise<IfcAPI> {
  const api = new IfcAPI();
  await api.Init();
  api.SetLogLevel(LogLevel.LOG_LEVEL_OFF);
  return api;
}

export function openModel(api: IfcAPI, bytes: Uint8Array): number {
  const handle = api.OpenModel(bytes);
  if (handle < 0) throw new Error("web-ifc cannot open the model.");
  return handle;
}
