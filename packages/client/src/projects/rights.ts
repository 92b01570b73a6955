import type { EntityRights, ModelRights, RightsList } from "#protocol";
import type { Http } from "../connection/http.ts";

export interface Rights {
  /** Your role, and your grants on this model. */
  rights(): Promise<ModelRights>;
  /** What you may write of each entity, and who else may. */
  rightsOn(keys: readonly string[]): Promise<EntityRights[]>;
}

export function rightsOf(http: Http): Rights {
  return {
    rights: () => http.json("GET", "/rights"),
    rightsOn: async (keys) =>
      (await http.json<RightsList>("POST", "/rights", { json: { keys }, reads: true })).entities,
  };
}
