import type { Point } from "./draft.ts";

export const LENGTH = 12;
export const WIDTH = 8;
export const STOREY_HEIGHT = 3;
export const SLAB = 0.2;
export const ROOF_RISE = 2.4;

export const WALL_TYPES = {
  "Brick wall 300": { thickness: 0.3, material: "Brick", external: true },
  "Partition 100": { thickness: 0.1, material: "Plasterboard", external: false },
} as const;

export const FILLING_TYPES = {
  "Entrance door": { kind: "Door", width: 1.1, height: 2.2, sill: 0 },
  "Room door": { kind: "Door", width: 0.9, height: 2.1, sill: 0 },
  "Window 1200": { kind: "Window", width: 1.2, height: 1.3, sill: 0.9 },
  "Window 2400": { kind: "Window", width: 2.4, height: 1.8, sill: 0.4 },
} as const;

export type WallType = keyof typeof WALL_TYPES;
export type FillingType = keyof typeof FILLING_TYPES;
/** A door or window, and how far along its wall it starts. */
export type Filling = [type: FillingType, offset: number];

/** A wall's thickness lies to the left of the line between its ends. */
export interface WallPlan {
  name: string;
  type: WallType;
  from: Point;
  to: Point;
  fillings: Filling[];
}

export interface StoreyPlan {
  name: string;
  walls: WallPlan[];
  spaces: { name: string; use: string; corner: Point; size: Point }[];
}

const small = (...offsets: number[]): Filling[] => offsets.map((offset) => ["Window 1200", offset]);

function storey(name: string, prefix: string, south: Filling[], uses: string[]): StoreyPlan {
  const wall = (side: string, type: WallType, from: Point, to: Point, fillings: Filling[]): WallPlan => ({
    name: `${name} ${side} wall`,
    type,
    from,
    to,
    fillings,
  });
  const doors: Filling[] = [
    ["Room door", 0.8],
    ["Room door", 5.6],
  ];
  return {
    name,
    walls: [
      wall("south", "Brick wall 300", [0, 0], [LENGTH, 0], south),
      wall("east", "Brick wall 300", [LENGTH, 0.3], [LENGTH, WIDTH - 0.3], small(1.3, 4.9)),
      wall("north", "Brick wall 300", [LENGTH, WIDTH], [0, WIDTH], small(1.6, 5, 9)),
      wall("west", "Brick wall 300", [0, WIDTH - 0.3], [0, 0.3], small(5.6)),
      wall("hall", "Partition 100", [3.7, 0.3], [3.7, WIDTH - 0.3], doors),
      wall("middle", "Partition 100", [3.7, 4.4], [LENGTH - 0.3, 4.4], []),
    ],
    spaces: [
      { name: `${prefix}01`, use: uses[0], corner: [0.3, 0.3], size: [3.3, 7.4] },
      { name: `${prefix}02`, use: uses[1], corner: [3.7, 0.3], size: [8, 4.1] },
      { name: `${prefix}03`, use: uses[2], corner: [3.7, 4.5], size: [8, 3.2] },
    ],
  };
}

const entranceFront: Filling[] = [
  ["Entrance door", 1.85],
  ["Window 2400", 4.6],
  ["Window 2400", 8.4],
];

export const STOREYS: StoreyPlan[] = [
  storey("Ground floor", "0", entranceFront, ["Hall", "Living room", "Kitchen"]),
  storey("Upper floor", "1", small(1.8, 5.2, 9), ["Landing", "Bedroom", "Study"]),
];

/** A week later, an upper window has moved by 0.6 m and the study has become a guest room. */
export const STOREYS_OF_WEEK_2: StoreyPlan[] = [
  STOREYS[0],
  storey("Upper floor", "1", small(1.8, 5.8, 9), ["Landing", "Bedroom", "Guest room"]),
];
