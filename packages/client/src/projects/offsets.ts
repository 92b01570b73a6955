import type { ModelOffset } from "#protocol";
import type { Http } from "../connection/http.ts";
import { segment } from "../models/revisions.ts";

/** Corrections of where the models stand in their project. A change is for managers. */
export interface Offsets {
  /** By model. */
  offsets(): Promise<Record<string, ModelOffset>>;
  setOffset(model: string, offset: ModelOffset): Promise<void>;
  removeOffset(model: string): Promise<void>;
}

export function offsetsOf(http: Http): Offsets {
  const path = (model: string): string => `/offsets/${segment(model)}`;
  return {
    offsets: async () => (await http.json<{ offsets: Record<string, ModelOffset> }>("GET", "/offsets")).offsets,
    setOffset: async (model, json) => void (await http.json("PUT", path(model), { json })),
    removeOffset: async (model) => http.json("DELETE", path(model)),
  };
}
