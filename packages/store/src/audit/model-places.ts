import type { ModelEntry } from "../catalog/control-record.ts";
import { isSameProject } from "../catalog/same-project.ts";

/** Each model's name and project over time, of deleted ones too. */
export class ModelPlaces {
  private readonly versions = new Map<string, { time: string; model: ModelEntry }[]>();

  add(time: string, model: ModelEntry): void {
    const versions = this.versions.get(model.id) ?? [];
    this.versions.set(model.id, versions);
    versions.push({ time, model });
  }

  /** With `project`, as it last was in that project. */
  latest(id: string | null | undefined, project?: string): ModelEntry | undefined {
    const versions = this.versions.get(id ?? "");
    return versions?.findLast(({ model }) => project === undefined || isSameProject(model.project, project))?.model;
  }

  projectAt(id: string | null, moment: string): string | undefined {
    return this.versions.get(id ?? "")?.findLast(({ time }) => time <= moment)?.model.project ?? undefined;
  }
}
