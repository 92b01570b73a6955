import { z } from "zod";
import { type MeshedBatch, type MeshedShape, type OutlinedMesh, readPack, writePack } from "#geometry";
import { type Log, LostRaceError, NoStreamError } from "#log";
import { ProblemError, shapePart, unmeshed } from "#protocol";
import { streamOfMeshes } from "#store";

/** Raise it when the same shape would be meshed otherwise. Entries of another version are passed over. */
const VERSION = 1;
/** Of packs whose meshes stay decoded, by their stored size. */
const DECODED_BYTES = 8 << 20;

const entry = z.object({
  version: z.literal(VERSION),
  shapes: z.array(
    z.object({ shape: z.string(), parts: z.array(shapePart), failure: unmeshed.shape.reason.optional() }),
  ),
  /** With the meshes that no earlier entry has, and the longest side of each one's box. */
  pack: z.object({ name: z.string(), sizes: z.record(z.string(), z.number()) }).optional(),
});
type Entry = z.infer<typeof entry>;

/**
 * The shapes of one model and its branches, by content, on a stream of their own with the packs as its blobs.
 * Several processes may share it. If any of it is lost, all is dropped and `onLost` is told, to mesh it again.
 */
export class ShapeStore {
  private readonly stream: string;
  private readonly shapes = new Map<string, MeshedShape>();
  private readonly places = new Map<string, { pack: string; size: number }>();
  private readonly packs = new Set<string>();
  /** The one that was used last comes last. */
  private readonly decoded = new Map<string, { bytes: number; meshes: Map<string, OutlinedMesh> }>();
  private position = 0;
  private turn: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly log: Log,
    modelId: string,
    private readonly onLost?: () => void,
  ) {
    this.stream = streamOfMeshes(modelId);
  }

  /** Takes in what has been stored since the last call, by any process. */
  load(): Promise<void> {
    return this.inTurn(() => this.catchUp());
  }

  shape(hash: string): MeshedShape | undefined {
    return this.shapes.get(hash);
  }

  add(batch: MeshedBatch): Promise<void> {
    return this.inTurn(async () => {
      for (;;) {
        try {
          return await this.append(batch);
        } catch (error) {
          if (error instanceof LostRaceError) await this.catchUp();
          else if (isLoss(error) && this.position > 0) await this.drop();
          else throw error;
        }
      }
    });
  }

  /** Lacks those that are unknown or lost. */
  async meshes(hashes: Iterable<string>): Promise<Map<string, OutlinedMesh>> {
    const wanted = new Set(hashes);
    const found = new Map<string, OutlinedMesh>();
    for (const name of this.packsOf(wanted)) {
      const meshes = (await this.decode(name)) ?? [];
      for (const [hash, mesh] of meshes) if (wanted.has(hash)) found.set(hash, mesh);
    }
    return found;
  }

  /** The packs that hold these meshes, with the largest things first. */
  packsOf(hashes: Iterable<string>): string[] {
    const largest = new Map<string, number>();
    for (const hash of hashes) {
      const place = this.places.get(hash);
      if (place) largest.set(place.pack, Math.max(largest.get(place.pack) ?? 0, place.size));
    }
    return [...largest].sort((a, b) => b[1] - a[1]).map(([name]) => name);
  }

  async pack(name: string): Promise<Uint8Array | undefined> {
    if (!this.packs.has(name)) await this.load();
    if (!this.packs.has(name)) return undefined;
    try {
      return await this.log.getBlob(this.stream, name);
    } catch (error) {
      if (!isLoss(error)) throw error;
      await this.inTurn(async () => (this.packs.has(name) ? this.drop() : undefined));
      return undefined;
    }
  }

  private async append({ shapes, meshes }: MeshedBatch): Promise<void> {
    // A busy machine may be why a shape took too long, so the next process tries it again.
    for (const shape of shapes) if (shape.failure === "too-slow") this.shapes.set(shape.shape, shape);
    const record: Entry = { version: VERSION, shapes: shapes.filter(({ shape }) => !this.shapes.has(shape)) };
    if (record.shapes.length === 0) return;
    if (this.position === 0) await this.log.create(this.stream);
    const used = new Set(record.shapes.flatMap(({ parts }) => parts.map(({ mesh }) => mesh)));
    const fresh = [...meshes].filter(([hash]) => used.has(hash) && !this.places.has(hash));
    const bytes = writePack(fresh);
    if (fresh.length > 0) {
      const sizes = Object.fromEntries(fresh.map(([hash, mesh]) => [hash, longestSide(mesh)]));
      record.pack = { name: await this.log.putBlob(this.stream, bytes), sizes };
    }
    await this.log.append(this.stream, Buffer.from(`${JSON.stringify(record)}\n`), this.position);
    this.position++;
    this.apply(record);
    if (record.pack) this.keep(record.pack.name, bytes.length, new Map(fresh));
  }

  private async catchUp(): Promise<void> {
    try {
      const last = await this.log.last(this.stream);
      // Another process dropped the stream and began it again.
      if (last < this.position) this.forget();
      if (last === this.position) return;
      for await (const { position, data } of this.log.read(this.stream, this.position + 1, last)) {
        const record = entry.safeParse(JSON.parse(new TextDecoder().decode(data)));
        if (record.success) this.apply(record.data);
        this.position = position;
      }
    } catch (error) {
      if (error instanceof NoStreamError) this.forget();
      else if (isLoss(error) || error instanceof SyntaxError) await this.drop();
      else throw error;
    }
  }

  private apply({ shapes, pack }: Entry): void {
    for (const shape of shapes) if (!this.shapes.has(shape.shape)) this.shapes.set(shape.shape, shape);
    if (!pack) return;
    this.packs.add(pack.name);
    for (const [hash, size] of Object.entries(pack.sizes)) this.places.set(hash, { pack: pack.name, size });
  }

  private async decode(name: string): Promise<Map<string, OutlinedMesh> | undefined> {
    const known = this.decoded.get(name);
    if (known) return this.keep(name, known.bytes, known.meshes);
    const bytes = await this.pack(name);
    return bytes && this.keep(name, bytes.length, readPack(bytes));
  }

  private keep(name: string, bytes: number, meshes: Map<string, OutlinedMesh>): Map<string, OutlinedMesh> {
    this.decoded.delete(name);
    let held = [...this.decoded.values()].reduce((sum, each) => sum + each.bytes, bytes);
    for (const [oldest, each] of this.decoded) {
      if (held <= DECODED_BYTES) break;
      this.decoded.delete(oldest);
      held -= each.bytes;
    }
    this.decoded.set(name, { bytes, meshes });
    return meshes;
  }

  private async drop(): Promise<void> {
    await this.log.remove(this.stream);
    this.forget();
  }

  private forget(): void {
    if (this.position === 0) return;
    for (const each of [this.shapes, this.places, this.packs, this.decoded]) each.clear();
    this.position = 0;
    this.onLost?.();
  }

  private inTurn(work: () => Promise<void>): Promise<void> {
    const done = this.turn.then(work);
    this.turn = done.catch(() => undefined);
    return done;
  }
}

const isLoss = (error: unknown): boolean =>
  error instanceof NoStreamError || (error instanceof ProblemError && error.problem.code === "damaged");

function longestSide({ positions }: OutlinedMesh): number {
  const [min, max] = [[...positions.subarray(0, 3)], [...positions.subarray(0, 3)]];
  for (let at = 3; at < positions.length; at++) {
    min[at % 3] = Math.min(min[at % 3], positions[at]);
    max[at % 3] = Math.max(max[at % 3], positions[at]);
  }
  return Math.round(Math.max(...max.map((value, axis) => value - min[axis])) * 1000) / 1000;
}
