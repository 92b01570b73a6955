import type { PublicEvent } from "#protocol";
import { LOG_START, type LogReader } from "#store";

export type ModelAct = Extract<PublicEvent, { kind: "imported" | "renamed" | "deleted" }>;

/** Each model's import, renames and deletion, from the control stream. Nothing else of that stream is kept. */
export class ModelActs {
  private readonly acts = new Map<string, ModelAct[]>();
  private place = LOG_START;

  constructor(private readonly reader: LogReader) {}

  /** Deleted ones too. */
  models(): Iterable<string> {
    return this.acts.keys();
  }

  of(modelId: string): readonly ModelAct[] {
    return this.acts.get(modelId) ?? [];
  }

  isDeleted(modelId: string): boolean {
    return this.of(modelId).at(-1)?.kind === "deleted";
  }

  /** One call at a time. */
  async refresh(): Promise<void> {
    for await (const { records, place } of this.reader.control(this.place)) {
      for (const record of records) {
        const common = { version: 1, time: record.time, user: record.by } as const;
        if (record.kind === "model-deleted") {
          const model = this.of(record.id).at(-1)?.model;
          if (model) this.add({ ...common, id: `${model.id}.deleted`, kind: "deleted", model });
        } else if (record.kind === "model-created" || record.kind === "model-updated") {
          const { id, name, schema } = record.model;
          const model = { id, name, schema };
          const previousName = this.of(id).at(-1)?.model.name;
          if (previousName === undefined) {
            this.add({ ...common, id: `${id}.imported`, kind: "imported", model, revision: 1 });
          } else if (previousName !== name) {
            this.add({ ...common, id: `${id}.renamed.${this.of(id).length}`, kind: "renamed", model, previousName });
          }
        }
      }
      this.place = place;
    }
  }

  private add(act: ModelAct): void {
    this.acts.set(act.model.id, [...this.of(act.model.id), act]);
  }
}
