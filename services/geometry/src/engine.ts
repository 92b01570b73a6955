import { randomBytes } from "node:crypto";
import type { Log } from "#log";
import { type Georeference, projectFrames } from "#model";
import { ProblemError } from "#protocol";
import { Catalog, Listeners, type Logger, type ModelHandle, Projects, streamOf } from "#store";
import { withOffset } from "./frames.ts";
import { MeshPool } from "./meshing/mesh-pool.ts";
import { ModelBodies } from "./model-bodies.ts";
import { ModelShapes } from "./model-shapes.ts";

export interface EngineSurroundings {
  readonly log: Log;
  readonly logger: Logger;
  handle(id: string, branch?: string): ModelHandle;
  onMeshed(shapes: number, failures: number): void;
}

/** What drawing and clashes share, in the geometry thread. */
export class Engine {
  readonly log: Log;
  readonly logger: Logger;
  readonly catalog: Catalog;
  readonly projects: Projects;
  /** Tells the name of a project with clash tests whose models or records may have changed. */
  readonly changed: Listeners<string>;
  /** Tells the name of a project that another process follows from now on, or that has no clash test left. */
  readonly released: Listeners<string>;
  /** Tells the id of a model or a branch that has a new commit. */
  readonly committed: Listeners<string>;
  /** Tells a time, in milliseconds since 1970: what has not been used since then should leave memory. */
  readonly idle: Listeners<number>;
  private readonly pool = new MeshPool();
  private readonly shapes = new Map<string, { shapes: ModelShapes; used: number }>();
  private readonly georeferences = new Map<string, { position: number; georeference: Georeference }>();

  constructor(private readonly surroundings: EngineSurroundings) {
    const { log, logger } = surroundings;
    const environment = { log, logger, clock: (): Date => new Date(), random: randomBytes };
    this.log = log;
    this.logger = logger;
    this.catalog = new Catalog(environment);
    this.projects = new Projects(environment, this.catalog);
    this.changed = new Listeners(logger);
    this.released = new Listeners(logger);
    this.committed = new Listeners(logger);
    this.idle = new Listeners(logger);
    this.idle.add((since) => {
      for (const [id, { shapes, used }] of this.shapes) if (used < since && !shapes.isBusy) this.shapes.delete(id);
    });
  }

  handle(id: string, branch?: string): ModelHandle {
    return this.surroundings.handle(id, branch);
  }

  shapesOf(id: string): ModelShapes {
    const shapes = this.shapes.get(id)?.shapes ?? new ModelShapes(this.log, id, this.pool, this.surroundings.onMeshed);
    this.shapes.set(id, { shapes, used: Date.now() });
    return shapes;
  }

  /** The caller's own, at the newest revision unless `at` names another. */
  bodies(id: string, { branch, at }: { branch?: string; at?: number | string } = {}): Promise<ModelBodies> {
    return ModelBodies.open(this.handle(id, branch), () => this.shapesOf(id), at);
  }

  /**
   * From each model's axes to the project's, by id: for the models in `known`, and those that are neither archived nor
   * damaged. `known` stands in for what a model's newest revision says.
   */
  async frames(
    project: string | null,
    known: ReadonlyMap<string, Georeference> = new Map(),
  ): Promise<Map<string, number[]>> {
    const models = project === null ? [] : this.catalog.modelsOf(project);
    const placed = new Map<string, Georeference>();
    for (const { id, archived } of models.toSorted((a, b) => Date.parse(a.created) - Date.parse(b.created))) {
      const georeference = known.get(id) ?? (archived ? undefined : await this.georeferenceOf(id));
      if (georeference) placed.set(id, georeference);
    }
    for (const [id, georeference] of known) placed.set(id, georeference);
    const frames = projectFrames([...placed.values()]);
    const offsets = project === null ? undefined : (await this.projects.read(project)).offsets;
    return new Map([...placed.keys()].map((id, index) => [id, withOffset(frames[index], offsets?.find(id))]));
  }

  /** Kept by the log's position, so that drawing one model does not keep the project's others in memory. */
  private async georeferenceOf(id: string): Promise<Georeference | undefined> {
    try {
      const position = await this.log.last(streamOf(id));
      const kept = this.georeferences.get(id);
      if (kept?.position === position) return kept.georeference;
      const georeference = await this.handle(id).call("georeference");
      this.georeferences.set(id, { position, georeference });
      return georeference;
    } catch (error) {
      if (error instanceof ProblemError && error.problem.code === "damaged") return undefined;
      throw error;
    }
  }
}
