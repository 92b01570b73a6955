import { type LiveModel, modelDeleted } from "./live-model.ts";

/**
 * The models in memory, by id. An idle one is held only weakly: its memory is freed unless someone still has it, a
 * slow request perhaps, and then it remains the only copy and works on.
 */
export class Residents {
  private readonly loads = new Map<string, Promise<LiveModel>>();
  private readonly awake = new Map<string, LiveModel>();
  private readonly resting = new Map<string, WeakRef<LiveModel>>();

  get loaded(): LiveModel[] {
    return [...this.awake.values()];
  }

  /** With the resting ones that are not collected yet. */
  get all(): LiveModel[] {
    return [...this.awake.values(), ...[...this.resting.values()].flatMap((weak) => weak.deref() ?? [])];
  }

  /** A load that failed stays until it is forgotten. */
  async find(id: string, load: () => Promise<LiveModel>): Promise<LiveModel> {
    const model = this.awake.get(id) ?? this.resting.get(id)?.deref();
    if (model) return model;
    const loading = this.loads.get(id) ?? load();
    this.loads.set(id, loading);
    return loading;
  }

  hold(model: LiveModel): void {
    this.awake.set(model.id, model);
    this.resting.delete(model.id);
    this.loads.delete(model.id);
  }

  /** Returns the ids of those that it let go. */
  releaseIdle(idleMs: number): string[] {
    const idle = this.loaded.filter((model) => model.rest(idleMs));
    for (const model of idle) {
      this.awake.delete(model.id);
      this.resting.set(model.id, new WeakRef(model));
    }
    return idle.map(({ id }) => id);
  }

  /** Ends the model, if it is in memory. */
  forget(id: string, reason = modelDeleted()): void {
    (this.awake.get(id) ?? this.resting.get(id)?.deref())?.end(reason);
    for (const models of [this.loads, this.awake, this.resting]) models.delete(id);
  }

  async close(): Promise<void> {
    await Promise.allSettled(this.loads.values());
    await Promise.allSettled(this.all.map((model) => model.close()));
  }
}
