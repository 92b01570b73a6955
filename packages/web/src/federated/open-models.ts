import { batch, computed, type ReadonlySignal, signal } from "@preact/signals";
import type { ModelSummary } from "#protocol";
import type { Session } from "../app/session.ts";
import { isUnauthorized, tokenRefused } from "../app/sign-in.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { openModel } from "../workspace-page/open-model.ts";

/** A model of the project. It is being opened until it has a workspace or an error. */
export interface ProjectModel {
  readonly id: string;
  readonly model: string;
  readonly workspace?: Workspace;
  readonly error?: unknown;
}

/** A workspace for each of a project's models, with one selection over them all. */
export class OpenModels {
  readonly models = signal<readonly ProjectModel[]>([]);
  readonly workspaces: ReadonlySignal<readonly Workspace[]> = computed(() =>
    this.models.value.flatMap(({ workspace }) => workspace ?? []),
  );
  /** Those in which something is selected. */
  readonly selecting: ReadonlySignal<readonly Workspace[]> = computed(() =>
    this.workspaces.value.filter(({ selection }) => selection.value.length > 0),
  );
  /** The one that the details are about: where the user last selected something. */
  readonly active: ReadonlySignal<Workspace | undefined> = computed(() => {
    const among = this.selecting.value.length > 0 ? this.selecting.value : this.workspaces.value;
    return among.find((workspace) => workspace === this.chosen.value) ?? among.at(0);
  });
  private readonly chosen = signal<Workspace>();

  constructor(private readonly session: Session) {}

  /** Opens what has joined the project or been renamed, and closes what has left. */
  follow(listed: readonly Pick<ModelSummary, "id" | "model">[]): void {
    const before = this.models.peek();
    const next = listed.map(
      ({ id, model }) => before.find((each) => each.id === id && each.model === model) ?? { id, model },
    );
    if (next.length === before.length && next.every((each, at) => each === before[at])) return;
    this.models.value = next;
    for (const each of before) if (!next.includes(each)) each.workspace?.close();
    for (const each of next) if (!before.includes(each)) void this.open(each);
  }

  retry(failed: ProjectModel): void {
    const again = { id: failed.id, model: failed.model };
    if (this.replace(failed, again)) void this.open(again);
  }

  choose(workspace: Workspace): void {
    this.chosen.value = workspace;
  }

  deselectOthers(workspace: Workspace): void {
    batch(() => {
      for (const other of this.selecting.peek()) if (other !== workspace) other.select([]);
    });
  }

  close(): void {
    this.follow([]);
  }

  private async open(entry: ProjectModel): Promise<void> {
    try {
      const workspace = await openModel(this.session, entry.model);
      if (!this.replace(entry, { ...entry, workspace })) return workspace.close();
      workspace.selection.subscribe((keys) => keys.length > 0 && this.choose(workspace));
      workspace.revealed.subscribe((revealed) => revealed && this.deselectOthers(workspace));
    } catch (error) {
      if (isUnauthorized(error)) tokenRefused(this.session.token, error);
      else this.replace(entry, { ...entry, error });
    }
  }

  /** False if the model has left meanwhile. */
  private replace(old: ProjectModel, next: ProjectModel): boolean {
    const at = this.models.peek().indexOf(old);
    if (at >= 0) this.models.value = this.models.peek().with(at, next);
    return at >= 0;
  }
}
