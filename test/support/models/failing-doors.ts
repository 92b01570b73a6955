import type { TestServer } from "../server.ts";
import { exampleBuilding } from "./building.ts";
import { entity, facet, idsText, specification } from "./ids-text.ts";

export const WIDE_DOOR = "1s$_9XNF7DUZsWncK7NrSc";
export const NARROW_DOORS = [
  "256XkV9w19nN1C59THmHd6",
  "1KZ0sUzDnet$A6P9cpbL4Z",
  "1uioFVzbE5YJOdsYWY$OuW",
  "03kBajIpqX9QUTViwFa_Ab",
];
export const DOOR_RULE = "client.ids/S";

const WIDE = specification(
  entity("IFCDOOR"),
  facet("attribute", { name: "OverallWidth", value: { base: "double", minInclusive: 1 } }),
);

/** Revision 2 of a model with an error and a warning on a wall, and four of five doors narrower than its IDS file asks. */
export async function importFailingDoors(server: TestServer, model: string, project?: string, ...more: string[]) {
  const body = String(exampleBuilding()).replace("#229,#239,$,$", "#229,#239,$,.USERDEFINED.");
  await server.call("PUT", `/v1/models/${model}${project ? `?project=${project}` : ""}`, { body });
  await server.call("PUT", `/v1/models/${model}/rules/ids/client.ids`, { body: Buffer.from(idsText(WIDE, ...more)) });
}

export const setWidth = (id: string, value: number) => ({ op: "set", id, attribute: "OverallWidth", value });
