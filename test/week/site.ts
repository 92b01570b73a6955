import { entity, facet, idsText, specification } from "../support/models/ids-text.ts";
import { block, blocksFile } from "../support/sites/clash-site.ts";

export const PROJECT = "/v1/projects/site";
export const MODELS = ["walls", "ducts"] as const;
export type Model = (typeof MODELS)[number];
export const RATING = "Pset_WallCommon.FireRating";
export const COLUMNS = ["Name", "Tag", "Description", RATING, "x", "y"];

/** How far a duct moves to stand in its wall, or a wall to stand in its duct. */
export const STEP = 1.05;
export const WALL_SIZE = [6, 0.3, 3];
export const DUCT_SIZE = [0.4, 2, 0.4];

/** Each duct ends 0.85 m before the wall of its number. */
export const DUCTS = [0, 1, 2, 3].map((at) => block(100 + at, `Duct ${at}`, [10 * at, -2, 1], DUCT_SIZE));

/** The architect's model after so many exports. Each adds a wall, renames the first, and moves the fourth to or fro. */
export const wallsAt = (issue: number) =>
  Array.from({ length: 4 + issue }, (_, at) =>
    block(
      at,
      at === 0 ? `Wall 0 of export ${issue}` : `Wall ${at}`,
      [10 * at, at === 3 && issue % 2 ? -STEP : 0, 0],
      WALL_SIZE,
    ),
  );

export const wallsFile = (issue: number) => blocksFile("IFCWALL", wallsAt(issue));
export const ductsFile = () => blocksFile("IFCDUCTSEGMENT", DUCTS);

export const RATINGS_IDS = idsText(
  specification(entity("IFCWALL"), facet("property", { propertySet: "Pset_WallCommon", baseName: "FireRating" })),
);

const RATINGS = { models: ["walls"], fields: ["*.FireRating"], direct: true };

/** The first of each list is how the week starts. The manager changes among the others. */
export const FIRMS = {
  Architects: [[{ models: ["walls"] }]],
  Services: [[{ models: ["ducts"] }]],
  Fire: [[RATINGS], [RATINGS, { models: ["ducts"], fields: ["Tag"] }]],
};

export const MEMBERSHIPS = {
  manager: [{ role: "manager" }],
  architect: [{ role: "editor", organization: "Architects" }],
  checker: [{ role: "editor", organization: "Architects" }],
  engineer: [{ role: "editor", organization: "Services" }],
  fire: [{ role: "editor", organization: "Fire" }],
  surveyor: [{ role: "editor", write: [{ models: ["walls"], fields: ["Description"], direct: true }] }],
  fitter: [
    { role: "editor", organization: "Services" },
    { role: "editor", organization: "Fire" },
    { role: "editor", write: [{ models: ["ducts"], fields: ["Tag"] }] },
    { role: "viewer" },
    null,
  ],
  visitor: [{ role: "viewer" }],
  client: [{ role: "client" }],
};
export type User = keyof typeof MEMBERSHIPS;
