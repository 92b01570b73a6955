import { atOnce } from "#formats";
import type { Body, Mesh, Part } from "#geometry";
import type { MeshPool } from "#geometry-service";
import { ContentHashes, type ModelState, placeElements, shapeFile } from "#model";
import { MAX_FILE_BYTES, type PlacedElement, type Unmeshed } from "#protocol";
import { clashFacts, type ElementFacts, parseQuery, QueryIndex } from "#query";
import { hasProblem, Refusal, UsageError } from "../failure.ts";
import { openModel, readModelFile } from "../model-file.ts";

export interface FileOptions {
  readonly encoding?: string;
  readonly maxUpload?: number;
}

/** One side of a test. */
export interface Selection {
  readonly file: ClashFile;
  readonly elements: readonly ElementFacts[];
}

export async function openClashFile(path: string, name: string, options: FileOptions): Promise<ClashFile> {
  const input = await readModelFile(path, options.maxUpload ?? MAX_FILE_BYTES, options.encoding);
  if (!("models" in input)) return new ClashFile(name, await openModel(path, input.bytes, options.encoding));
  if (input.models.length !== 1) {
    throw new UsageError(`${path} holds ${input.models.length} models. Take one out with convert --model.`);
  }
  const [{ bytes, encoding }] = input.models;
  return new ClashFile(name, await openModel(path, bytes, options.encoding ?? encoding));
}

/** A file whose elements are meshed as they are asked for, each shape once. */
export class ClashFile {
  private readonly index: QueryIndex;
  private readonly hashes = new ContentHashes();
  private readonly meshes = new Map<string, Mesh>();
  private readonly shapes = new Map<string, Part[] | Unmeshed["reason"]>();

  constructor(
    readonly name: string,
    readonly state: ModelState,
  ) {
    this.index = new QueryIndex(state);
  }

  select(flag: string, text: string): Selection {
    try {
      const query = parseQuery(text);
      if (query.needs.history || query.needs.findings) {
        throw new UsageError("A file has no history and no stored findings to select by.");
      }
      const { elements, mistakes } = atOnce(clashFacts(this.index, [{ query }]));
      if (mistakes[0]) throw new UsageError(mistakes[0]);
      return { file: this, elements };
    } catch (error) {
      throw hasProblem(error) ? new Refusal({ ...error.problem, detail: `${flag}: ${error.problem.detail}` }) : error;
    }
  }

  /** By instance number and in the model's axes, or why an element has none. */
  async bodies(instances: readonly number[], pool: MeshPool): Promise<Map<number, Body | Unmeshed["reason"]>> {
    const { graph } = this.state;
    const placed = atOnce(placeElements(graph, instances, this.hashes));
    const wanted = new Map<string, PlacedElement>();
    for (const element of placed.values()) if (!this.shapes.has(element.shape)) wanted.set(element.shape, element);
    for (let keys = [...wanted.values()].map(({ key }) => key); keys.length > 0; ) {
      const { file, shapes, rest } = atOnce(shapeFile(graph, keys, { hashes: this.hashes }));
      await pool.mesh(file, shapes, (batch) => {
        for (const [hash, mesh] of batch.meshes) if (!this.meshes.has(hash)) this.meshes.set(hash, mesh);
        for (const { shape, parts, failure } of batch.shapes) {
          const meshed = parts.flatMap(({ mesh: hash, matrix }) => {
            const mesh = this.meshes.get(hash);
            return mesh ? [{ mesh, matrix }] : [];
          });
          this.shapes.set(shape, failure ?? meshed);
        }
      });
      keys = rest;
    }
    return new Map(
      [...placed].map(([instance, { shape, matrix }]) => {
        const parts = this.shapes.get(shape) ?? "failed";
        return [instance, typeof parts === "string" ? parts : { parts, matrix }];
      }),
    );
  }
}
