import { z } from "zod";

const MAX_COMPONENTS = 100_000;

/** In metres, in the project's frame, with z up. */
const vector = z.array(z.number()).length(3);
const text = z.string().max(1024);

/** An element as BCF names it: by its GlobalId, or by its id in the tool that made it. */
export const component = z.strictObject({
  globalId: text.optional(),
  originatingSystem: text.optional(),
  authoringToolId: text.optional(),
});
export type Component = z.infer<typeof component>;
const components = z.array(component).max(MAX_COMPONENTS);

const aim = { position: vector, direction: vector, up: vector, aspectRatio: z.number().positive().optional() };
export const camera = z.discriminatedUnion("kind", [
  z.strictObject({ kind: z.literal("perspective"), ...aim, fieldOfView: z.number().describe("Vertical, in degrees.") }),
  z.strictObject({ kind: z.literal("orthogonal"), ...aim, height: z.number().describe("Of the view, in metres.") }),
]);
export type Camera = z.infer<typeof camera>;

/** What a viewer needs to show the same again. */
export const view = z
  .strictObject({
    camera: camera.optional(),
    clippingPlanes: z
      .array(z.strictObject({ location: vector, direction: vector.describe("Towards what is cut away.") }))
      .max(100)
      .optional(),
    selection: components.optional(),
    visibility: z
      .strictObject({
        default: z.boolean(),
        exceptions: components,
        spaces: z.boolean().optional(),
        spaceBoundaries: z.boolean().optional(),
        openings: z.boolean().optional(),
      })
      .optional(),
    colouring: z
      .array(z.strictObject({ colour: z.string().regex(/^([0-9A-Fa-f]{2}){3,4}$/), components }))
      .max(1000)
      .optional(),
    lines: z
      .array(z.strictObject({ start: vector, end: vector }))
      .max(MAX_COMPONENTS)
      .optional(),
  })
  .meta({ id: "View" });
export type View = z.infer<typeof view>;

/** Its bytes are at `P/issues/{id}/pictures/{hash}`. */
export const picture = z.object({ hash: z.string(), type: z.enum(["png", "jpg"]) });
export type Picture = z.infer<typeof picture>;

/** A PNG or JPEG file. */
export const pictureData = z.base64().describe("A PNG or JPEG file, in base64.");

export const viewpointRequest = z.strictObject({
  view: view.optional().describe("Without a camera, one is made that frames the issue's elements."),
  snapshot: pictureData.optional().describe("A PNG or JPEG file, in base64. By default the server draws one."),
});
export type ViewpointRequest = z.infer<typeof viewpointRequest>;

export const viewpoint = z
  .object({
    id: z.string(),
    view,
    snapshot: picture.optional(),
    revisions: z.record(z.string(), z.int()).describe("By model: what it showed."),
    user: z.string(),
    time: z.string(),
  })
  .meta({ id: "Viewpoint" });
export type Viewpoint = z.infer<typeof viewpoint>;
