import { z } from "zod";
import type { TopicBitmap, TopicViewpoint } from "#issues";
import { say } from "#messages/discussions";
import { type Camera, type Component, pictureData, type View } from "#protocol";
import type { BcfVersion } from "./foundation.ts";
import { derivedGuid, optional } from "./values.ts";

const MOST_COMPONENTS = 100_000;

const point = z.object({ x: z.number(), y: z.number(), z: z.number() }).transform((at) => [at.x, at.y, at.z]);
const direction = point.refine((vector) => vector.some((part) => part !== 0), say("zeroVector"));
const text = optional(z.string().max(1024));
const flag = optional(z.boolean());
const list = <Item extends z.ZodType>(item: Item, most: number): ReturnType<typeof optional<z.ZodArray<Item>>> =>
  optional(z.array(item).max(most));

const components = list(
  z.object({ ifc_guid: text, originating_system: text, authoring_tool_id: text }).transform(
    (given): Component => ({
      globalId: given.ifc_guid,
      originatingSystem: given.originating_system,
      authoringToolId: given.authoring_tool_id,
    }),
  ),
  MOST_COMPONENTS,
);
const colour = z.string().regex(/^#?([0-9A-Fa-f]{2}){3,4}$/, say("notColour"));
const hints = z.object({ spaces_visible: flag, space_boundaries_visible: flag, openings_visible: flag });
const aim = z.object({
  camera_view_point: point,
  camera_direction: direction,
  camera_up_vector: direction,
  aspect_ratio: optional(z.number().positive()),
});

export const viewpointBody = z
  .object({
    guid: optional(z.guid()),
    index: optional(z.int32()),
    perspective_camera: optional(aim.extend({ field_of_view: z.number().gt(0).lt(180) })),
    orthogonal_camera: optional(aim.extend({ view_to_world_scale: z.number().positive() })),
    lines: list(z.object({ start_point: point, end_point: point }), MOST_COMPONENTS),
    clipping_planes: list(z.object({ location: point, direction }), 100),
    bitmaps: list(
      z.object({ bitmap_data: pictureData, location: point, normal: direction, up: direction, height: z.number() }),
      100,
    ),
    snapshot: optional(z.object({ snapshot_data: pictureData })),
    components: optional(
      z.object({
        selection: components,
        coloring: list(z.object({ color: colour, components }), 1000),
        visibility: optional(
          z.object({ default_visibility: flag, exceptions: components, view_setup_hints: optional(hints) }),
        ),
      }),
    ),
  })
  .refine((body) => !(body.perspective_camera && body.orthogonal_camera), say("twoCameras"))
  .refine(
    (body) => body.perspective_camera || body.orthogonal_camera || body.snapshot || body.components?.selection?.length,
    say("emptyViewpoint"),
  );
export type ViewpointBody = z.infer<typeof viewpointBody>;

function cameraOf({
  perspective_camera: perspective,
  orthogonal_camera: orthogonal,
}: ViewpointBody): Camera | undefined {
  const aimOf = (given: z.infer<typeof aim>): Pick<Camera, "position" | "direction" | "up" | "aspectRatio"> => ({
    position: given.camera_view_point,
    direction: given.camera_direction,
    up: given.camera_up_vector,
    aspectRatio: given.aspect_ratio,
  });
  if (perspective) return { kind: "perspective", ...aimOf(perspective), fieldOfView: perspective.field_of_view };
  return orthogonal && { kind: "orthogonal", ...aimOf(orthogonal), height: orthogonal.view_to_world_scale };
}

export function viewOf(body: ViewpointBody): View {
  const { selection, coloring, visibility } = body.components ?? {};
  return {
    camera: cameraOf(body),
    clippingPlanes: body.clipping_planes,
    lines: body.lines?.map(({ start_point, end_point }) => ({ start: start_point, end: end_point })),
    selection,
    colouring: coloring?.map(({ color, components = [] }) => ({ colour: color.replace("#", ""), components })),
    visibility: visibility && {
      default: visibility.default_visibility ?? false,
      exceptions: visibility.exceptions ?? [],
      spaces: visibility.view_setup_hints?.spaces_visible,
      spaceBoundaries: visibility.view_setup_hints?.space_boundaries_visible,
      openings: visibility.view_setup_hints?.openings_visible,
    },
  };
}

const pointJson = ([x, y, z]: readonly number[]): object => ({ x, y, z });

const componentsJson = (given: readonly Component[] = []): object[] =>
  given.map((each) => ({
    ifc_guid: each.globalId,
    originating_system: each.originatingSystem,
    authoring_tool_id: each.authoringToolId,
  }));

function cameraJson(camera: Camera, version: BcfVersion): object {
  const aimed = {
    camera_view_point: pointJson(camera.position),
    camera_direction: pointJson(camera.direction),
    camera_up_vector: pointJson(camera.up),
    aspect_ratio: version === "2.1" ? undefined : (camera.aspectRatio ?? 1),
  };
  return camera.kind === "perspective"
    ? { perspective_camera: { ...aimed, field_of_view: camera.fieldOfView } }
    : { orthogonal_camera: { ...aimed, view_to_world_scale: camera.height } };
}

/** Those that have a picture, each with a GUID. */
export function bitmapsOf({ id, bitmaps = [] }: TopicViewpoint): TopicBitmap[] {
  return bitmaps
    .map((each, place) => ({ ...each, id: each.id ?? derivedGuid(id, place) }))
    .filter(({ picture }) => picture);
}

/** Without the snapshot. */
export function viewpointJson(viewpoint: TopicViewpoint, version: BcfVersion): object {
  const { camera, lines = [], clippingPlanes = [] } = viewpoint.view;
  return {
    guid: viewpoint.id,
    index: viewpoint.index,
    ...(camera && cameraJson(camera, version)),
    lines: lines.map(({ start, end }) => ({ start_point: pointJson(start), end_point: pointJson(end) })),
    clipping_planes: clippingPlanes.map((each) => ({
      location: pointJson(each.location),
      direction: pointJson(each.direction),
    })),
    bitmaps: bitmapsOf(viewpoint).map((each) => ({
      guid: each.id,
      bitmap_type: each.picture?.type,
      location: pointJson(each.location),
      normal: pointJson(each.normal),
      up: pointJson(each.up),
      height: each.height,
    })),
  };
}

/** By the last step of their routes. */
export const COMPONENT_LISTS: Readonly<Record<string, (view: View) => object>> = {
  selection: ({ selection }) => componentsJson(selection),
  coloring: ({ colouring = [] }) =>
    colouring.map((each) => ({ color: each.colour, components: componentsJson(each.components) })),
  visibility: ({ visibility }) => ({
    default_visibility: visibility?.default ?? true,
    exceptions: componentsJson(visibility?.exceptions),
    view_setup_hints: {
      spaces_visible: visibility?.spaces ?? false,
      space_boundaries_visible: visibility?.spaceBoundaries ?? false,
      openings_visible: visibility?.openings ?? false,
    },
  }),
};
