import { z } from "zod";
import { entityAtQuery } from "../history/revisions.ts";
import { shapedProduct, storeyLevel } from "./shapes.ts";

/** Four by four, column by column, in metres and with z up. */
export const matrix = z.array(z.number()).length(16);

export const placedElement = z
  .object({
    ...shapedProduct.omit({ instance: true }).shape,
    shape: z.string().describe("The hash of all that shapes and colours it, but not of where it stands."),
    matrix: matrix.describe("From the shape's axes to the model's."),
  })
  .meta({ id: "PlacedElement" });
export type PlacedElement = z.infer<typeof placedElement>;

export const shapePart = z.object({
  mesh: z.string().describe("The hash of its triangles."),
  matrix: matrix.optional().describe("From the mesh's axes to the shape's, where they differ."),
  colour: z.array(z.int()).length(4).optional().describe("Red, green, blue and opacity, from 0 to 255."),
});
export type ShapePart = z.infer<typeof shapePart>;

export const unmeshed = z.object({ key: z.string(), reason: z.enum(["failed", "too-slow", "empty"]) });
export type Unmeshed = z.infer<typeof unmeshed>;

export const sceneQuery = entityAtQuery.extend({
  since: z.coerce.number().int().positive().optional().describe("Only what differs from this revision."),
});

/** What it takes to draw a model. */
export const scene = z
  .object({
    revision: z.int(),
    since: z.int().optional().describe("Absent if this is the whole model, which it may be though `since` was given."),
    frame: matrix.describe("From the model's axes to the project's, with its map conversion and its offset."),
    storeys: z.array(storeyLevel),
    elements: z.array(placedElement),
    removed: z.array(z.string()),
    unmeshed: z.array(unmeshed),
    shapes: z.record(z.string(), z.array(shapePart)),
    packs: z.array(z.string()).describe("The files that hold the meshes, with the largest things first."),
    pending: z.int().describe("How many elements are still being meshed. Ask again for those."),
  })
  .meta({ id: "Scene" });
export type Scene = z.infer<typeof scene>;

/** A correction of where a model stands in its project. It is applied after the model's map conversion. */
export const modelOffset = z.strictObject({
  by: z.array(z.number().min(-1e8).max(1e8)).length(3).describe("x, y and z, in metres."),
  rotation: z.number().min(-360).max(360).optional().describe("Anticlockwise about the model's origin, in degrees."),
});
export type ModelOffset = z.infer<typeof modelOffset>;

export const offsetList = z.object({ offsets: z.record(z.string(), modelOffset).describe("By the model's name.") });
