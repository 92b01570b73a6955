import { say } from "#messages/storage";
import { problemError } from "#protocol";
import { type LiveModel, modelDeleted } from "./live-model.ts";

const RETRY_SECONDS = 10;

/** A model in memory, as other threads know of it. */
export interface HeldModel {
  readonly id: string;
  /** About how many bytes it takes. */
  readonly weight: number;
  /** A subscriber keeps it in memory. */
  readonly watched: boolean;
  readonly lag: number;
  /** In milliseconds since 1970. */
  lastUsed: number;
}

type Weighed = Pick<HeldModel, "weight" | "watched">;

export const weigh = (models: readonly Weighed[]): number => models.reduce((sum, model) => sum + model.weight, 0);

/** Throws if the models that cannot be let go fill the budget by themselves. */
export function checkRoom(models: readonly Weighed[], budget: number): void {
  if (weigh(models.filter((model) => model.watched)) < budget) return;
  const detail = say("memoryFull", { budget });
  throw problemError("unavailable", detail, { retryAfter: RETRY_SECONDS });
}

/**
 * The models and branches in memory, by id. One that is idle, or past the budget, is held only weakly: its memory is freed unless
 * someone still has it, a slow request perhaps, and then it remains the only copy and works on.
 */
export class ModelCache {
  private readonly loads = new Map<string, Promise<LiveModel>>();
  private readonly awake = new Map<string, LiveModel>();
  private readonly resting = new Map<string, WeakRef<LiveModel>>();

  /** `budget` is in bytes. */
  constructor(
    private readonly budget: number,
    private readonly onChange: () => void,
  ) {}

  get weight(): number {
    return weigh(this.loaded);
  }

  /** A model counts together with its branches, since they cannot be held without it. */
  get held(): HeldModel[] {
    const held = new Map<string, HeldModel>();
    for (const { id, weight, watched, lastUsed, lag } of this.awake.values()) {
      const others = held.get(id);
      held.set(id, {
        id,
        weight: weight + (others?.weight ?? 0),
        watched: watched || (others?.watched ?? false),
        lag: lag + (others?.lag ?? 0),
        lastUsed: Math.max(performance.timeOrigin + lastUsed, others?.lastUsed ?? 0),
      });
    }
    return [...held.values()];
  }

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
    if (!this.loads.has(id)) this.checkRoom();
    const loading = this.loads.get(id) ?? load();
    this.loads.set(id, loading);
    return loading;
  }

  hold(model: LiveModel): void {
    this.awake.set(model.streamId, model);
    this.resting.delete(model.streamId);
    this.loads.delete(model.streamId);
    this.trim(model);
    this.onChange();
  }

  checkRoom(): void {
    checkRoom(this.held, this.budget);
  }

  /** Lets the least recently used go until the rest fit. The latest stays, so a model past the budget is still served. */
  trim(latest?: LiveModel): void {
    if (this.weight <= this.budget) return;
    const models = this.loaded.sort((a, b) => a.lastUsed - b.lastUsed);
    const kept = latest ?? models.at(-1);
    for (const model of models) {
      if (model !== kept && model !== kept?.main && this.release(model, 0) && this.weight <= this.budget) return;
    }
  }

  /** Returns the ids of those that it let go. */
  releaseIdle(idleMs: number): string[] {
    return this.loaded.filter((model) => this.release(model, idleMs)).map(({ streamId }) => streamId);
  }

  /** Ends a branch, or a model with its branches, if in memory. */
  forget(id: string, reason = modelDeleted()): void {
    for (const { branch } of this.all.filter((model) => model.id === id)) if (branch) this.forget(branch, reason);
    (this.awake.get(id) ?? this.resting.get(id)?.deref())?.end(reason);
    for (const models of [this.loads, this.awake, this.resting]) models.delete(id);
    this.onChange();
  }

  releaseUnused(id: string): void {
    const model = this.awake.get(id);
    if (model && this.release(model, 0)) this.onChange();
  }

  async close(): Promise<void> {
    await Promise.allSettled(this.loads.values());
    await Promise.allSettled(this.all.map((model) => model.close()));
  }

  private release(model: LiveModel, idleMs: number): boolean {
    const branches = model.branch ? [] : this.loaded.filter(({ id, branch }) => branch && id === model.id);
    const staying = branches.filter((branch) => !this.release(branch, idleMs));
    if (staying.length > 0 || !model.rest(idleMs)) return false;
    this.awake.delete(model.streamId);
    this.resting.set(model.streamId, new WeakRef(model));
    return true;
  }
}
