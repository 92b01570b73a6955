import { z } from "zod";
import type { Projection, RecordOf } from "../chain/projection.ts";
import { type ControlRecord, type ModelEntry, modelEntry } from "./control-record.ts";
import { nameKey } from "./names.ts";

const KINDS = ["import-begun", "import-abandoned", "model-created", "model-updated", "model-deleted"] as const;
type ModelAct = RecordOf<ControlRecord, typeof KINDS>;

const state = z.object({
  listed: z.array(modelEntry),
  begun: z.array(z.tuple([z.string(), z.number()])),
  discarded: z.array(z.string()),
});
type State = z.infer<typeof state>;

export interface ModelEvent {
  readonly kind: "model-created" | "model-updated" | "model-deleted";
  readonly model: ModelEntry;
}

/** The models that are listed, being imported or gone. */
export class Models implements Projection<ModelAct, State> {
  readonly kinds = KINDS;
  readonly version = 1;
  readonly schema = state;
  private readonly entries = new Map<string, ModelEntry>();
  private readonly byName = new Map<string, ModelEntry>();
  /** By a project's `nameKey`, its models by id. */
  private readonly byProject = new Map<string, Map<string, ModelEntry>>();
  private readonly begunAt = new Map<string, Date>();
  private readonly gone = new Set<string>();

  constructor(private readonly tell: (event: ModelEvent) => void) {}

  get byId(): ReadonlyMap<string, ModelEntry> {
    return this.entries;
  }

  get begun(): ReadonlyMap<string, Date> {
    return this.begunAt;
  }

  get discarded(): ReadonlySet<string> {
    return this.gone;
  }

  find(name: string): ModelEntry | undefined {
    return this.byName.get(nameKey(name));
  }

  of(project: string): ModelEntry[] {
    return [...(this.byProject.get(nameKey(project))?.values() ?? [])];
  }

  apply(record: ModelAct): void {
    switch (record.kind) {
      case "import-begun":
        this.begunAt.set(record.id, new Date(record.time));
        break;
      case "import-abandoned":
        this.begunAt.delete(record.id);
        this.gone.add(record.id);
        break;
      case "model-created":
      case "model-updated":
        this.begunAt.delete(record.model.id);
        this.drop(record.model.id);
        this.add(record.model);
        this.tell({ kind: record.kind, model: record.model });
        break;
      case "model-deleted": {
        const model = this.drop(record.id);
        this.gone.add(record.id);
        if (model) this.tell({ kind: record.kind, model });
      }
    }
  }

  snapshot(): State {
    return {
      listed: [...this.entries.values()],
      begun: Array.from(this.begunAt, ([id, time]) => [id, time.getTime()]),
      discarded: [...this.gone],
    };
  }

  restore({ listed, begun, discarded }: State): void {
    for (const model of listed) this.add(model);
    for (const [id, time] of begun) this.begunAt.set(id, new Date(time));
    for (const id of discarded) this.gone.add(id);
  }

  private add(model: ModelEntry): void {
    this.entries.set(model.id, model);
    this.byName.set(nameKey(model.name), model);
    if (typeof model.project !== "string") return;
    const key = nameKey(model.project);
    this.byProject.set(key, (this.byProject.get(key) ?? new Map()).set(model.id, model));
  }

  private drop(id: string): ModelEntry | undefined {
    const model = this.entries.get(id);
    if (!model) return undefined;
    this.entries.delete(id);
    this.byName.delete(nameKey(model.name));
    if (typeof model.project === "string") this.byProject.get(nameKey(model.project))?.delete(id);
    return model;
  }
}
