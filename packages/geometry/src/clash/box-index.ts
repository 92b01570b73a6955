import { type Box, boxesMeet, grown } from "./box.ts";

/** In metres. Each further grid has cells four times as wide. */
const FINEST_CELL = 2;

interface Entry<Key> {
  readonly key: Key;
  readonly box: Box;
  readonly width: number;
  readonly cell: string;
}

/**
 * Finds the boxes near a box. Each is kept by its lowest corner, in the finest grid whose cells are as wide as it is.
 * So a change costs the same however many there are, and a search costs the cells around it.
 */
export class BoxIndex<Key> {
  private readonly entries = new Map<Key, Entry<Key>>();
  private readonly grids = new Map<number, Map<string, Set<Entry<Key>>>>();

  get size(): number {
    return this.entries.size;
  }

  get(key: Key): Box | undefined {
    return this.entries.get(key)?.box;
  }

  /** Adds or moves. A box around nothing takes the key out. */
  set(key: Key, box: Box): void {
    this.delete(key);
    if (!box.every(Number.isFinite)) return;
    let width = FINEST_CELL;
    while (width < Math.max(box[3] - box[0], box[4] - box[1], box[5] - box[2])) width *= 4;
    const cell = [0, 1, 2].map((axis) => Math.floor(box[axis] / width)).join();
    const entry = { key, box, width, cell };
    const grid = this.grids.get(width) ?? new Map<string, Set<Entry<Key>>>();
    this.grids.set(width, grid.set(cell, (grid.get(cell) ?? new Set()).add(entry)));
    this.entries.set(key, entry);
  }

  delete(key: Key): void {
    const entry = this.entries.get(key);
    if (!entry) return;
    this.entries.delete(key);
    const grid = this.grids.get(entry.width);
    const cell = grid?.get(entry.cell);
    cell?.delete(entry);
    if (cell?.size === 0) grid?.delete(entry.cell);
  }

  /** The keys whose boxes touch this one, or come within the margin of it. They are in no set order. */
  near(box: Box, margin = 0): Key[] {
    if (!box.every(Number.isFinite)) return [];
    const reach = grown(box, margin);
    const keys: Key[] = [];
    for (const [width, grid] of this.grids) {
      for (const cell of cellsAround(reach, width, grid)) {
        for (const entry of cell) if (boxesMeet(entry.box, reach)) keys.push(entry.key);
      }
    }
    return keys;
  }
}

function cellsAround<Cell>(box: Box, width: number, grid: ReadonlyMap<string, Cell>): Iterable<Cell> {
  const [x, y, z] = [0, 1, 2].map((axis) => Math.floor(box[axis] / width) - 1);
  const [wide, deep, high] = [x, y, z].map((first, axis) => Math.floor(box[axis + 3] / width) - first + 1);
  if (wide * deep * high > grid.size) return grid.values();
  const cells: Cell[] = [];
  for (let i = 0; i < wide; i++) {
    for (let j = 0; j < deep; j++) {
      for (let k = 0; k < high; k++) {
        const cell = grid.get(`${x + i},${y + j},${z + k}`);
        if (cell) cells.push(cell);
      }
    }
  }
  return cells;
}
