import { z } from "zod";

export const MAX_SHAPE_KEYS = 10_000;

export const shapesRequest = z.strictObject({
  at: z.int().optional().describe("A revision. By default the newest."),
  keys: z.array(z.string()).max(MAX_SHAPE_KEYS).optional().describe("By default all. Unknown keys are passed over."),
  dependents: z.boolean().optional().describe("Adds the products whose shape, colour or place depends on `keys`."),
});
export type ShapesRequest = z.infer<typeof shapesRequest>;

export const shapedProduct = z.object({
  key: z.string(),
  instance: z.int().describe("Its number in the file."),
  type: z.string(),
  kind: z.enum(["element", "space", "opening"]),
});
export type ShapedProduct = z.infer<typeof shapedProduct>;

export const storeyLevel = z.object({ key: z.string(), height: z.number().describe("In the world, in metres.") });
export type StoreyLevel = z.infer<typeof storeyLevel>;

export const shapes = z.object({
  revision: z.int(),
  products: z.array(shapedProduct).describe("Those that have a body."),
  storeys: z.array(storeyLevel).describe("All of them, lowest first."),
  file: z
    .string()
    .optional()
    .describe("STEP with what it takes to draw `products`. Absent without `keys`, or if large: read the export."),
});
export type Shapes = z.infer<typeof shapes>;
