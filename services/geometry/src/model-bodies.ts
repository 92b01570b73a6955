import type { Body } from "#geometry";
import { say } from "#messages/geometry";
import type { Georeference, PlacedChange, PlacedModel } from "#model";
import { type PlacedElement, problemError, type Unmeshed } from "#protocol";
import type { Json, ModelHandle } from "#store";
import type { ModelShapes } from "./model-shapes.ts";

/** The main thread passes these bytes on, where it would have to copy each object. */
const decode = <Value>({ bytes }: Json<Value>): Value => JSON.parse(new TextDecoder().decode(bytes));

/** The elements of a model or a branch at one revision, which its holder moves on commit by commit. */
export class ModelBodies {
  revision: number;
  readonly elements: Map<string, PlacedElement>;
  storeys: PlacedModel["storeys"];
  georeference: Georeference;

  private constructor(
    readonly handle: ModelHandle,
    private readonly shapes: () => ModelShapes,
    placed: PlacedModel,
  ) {
    this.revision = placed.revision;
    this.elements = new Map(placed.elements.map((element) => [element.key, element]));
    this.storeys = placed.storeys;
    this.georeference = placed.georeference;
  }

  static async open(handle: ModelHandle, shapes: () => ModelShapes, at?: number | string): Promise<ModelBodies> {
    return new ModelBodies(handle, shapes, decode(await handle.json("placedModel", at)));
  }

  /**
   * Takes in each later commit and then yields it, up to `until` or the newest that was acknowledged before.
   * `before` sees each one first.
   */
  async *advance(
    until = Number.POSITIVE_INFINITY,
    before?: (change: PlacedChange) => void,
  ): AsyncGenerator<PlacedChange> {
    for (let last = until; this.revision < last; ) {
      const limit = Number.isFinite(last) ? last - this.revision : undefined;
      const { newest, changes } = decode(await this.handle.json("placedChanges", { after: this.revision, limit }));
      last = Math.min(last, newest);
      for (const change of changes) {
        before?.(change);
        for (const key of change.removed) this.elements.delete(key);
        for (const element of change.elements) this.elements.set(element.key, element);
        this.storeys = change.storeys ?? this.storeys;
        this.georeference = change.georeference ?? this.georeference;
        this.revision = change.revision;
        yield change;
      }
    }
  }

  /** In the model's axes, or why there is none. It meshes what is missing, and passes over keys that are no element's. */
  async bodiesOf(keys: Iterable<string>): Promise<Map<string, Body | Unmeshed["reason"]>> {
    const elements = [...keys].flatMap((key) => this.elements.get(key) ?? []);
    const { revision } = this;
    // A store that finds a pack lost starts afresh, and the second round meshes it again.
    for (let round = 0; round < 2; round++) {
      const shapes = this.shapes();
      await shapes.mesh(this.handle, revision, elements);
      const meshed = elements.map(({ shape }) => shapes.store.shape(shape));
      const meshes = await shapes.store.meshes(meshed.flatMap((shape) => shape?.parts.map(({ mesh }) => mesh) ?? []));
      const bodies = new Map<string, Body | Unmeshed["reason"]>();
      for (const [index, { key, matrix }] of elements.entries()) {
        const shape = meshed[index];
        const parts = shape?.parts.flatMap((part) => {
          const mesh = meshes.get(part.mesh);
          return mesh ? { mesh, matrix: part.matrix } : [];
        });
        if (!shape || parts?.length !== shape.parts.length) break;
        bodies.set(key, shape.failure ?? { parts, matrix });
      }
      if (bodies.size === new Set(elements).size) return bodies;
    }
    throw problemError("unavailable", say("meshesLost"), { retryAfter: 1 });
  }
}
