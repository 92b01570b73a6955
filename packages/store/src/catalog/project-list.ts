import { z } from "zod";
import type { Projection, RecordOf } from "../chain/projection.ts";
import { type ControlRecord, type ProjectEntry, projectEntry } from "./control-record.ts";
import { nameKey } from "./names.ts";

const KINDS = ["project-created"] as const;
type ProjectAct = RecordOf<ControlRecord, typeof KINDS>;

const state = z.array(projectEntry);

/** The projects that have a stream. One that is only named by its models has none yet. */
export class ProjectList implements Projection<ProjectAct, ProjectEntry[]> {
  readonly kinds = KINDS;
  readonly version = 1;
  readonly schema = state;
  private readonly byName = new Map<string, ProjectEntry>();

  find(name: string): ProjectEntry | undefined {
    return this.byName.get(nameKey(name));
  }

  list(): ProjectEntry[] {
    return [...this.byName.values()];
  }

  apply({ project }: ProjectAct): void {
    this.restore([project]);
  }

  snapshot(): ProjectEntry[] {
    return this.list();
  }

  restore(projects: ProjectEntry[]): void {
    for (const project of projects) this.byName.set(nameKey(project.name), project);
  }
}
