import { signal } from "@preact/signals";
import { type Attachment, attachmentsTouchedBy, type Commit, ProblemError } from "#protocol";
import { api, modelPath } from "../app/api.ts";
import { translated } from "../i18n/messages.ts";
import { englishOf } from "../ui/states.tsx";
import { toast } from "../ui/toast.tsx";
import type { Workspace } from "../workspace/workspace.ts";
import { t } from "./texts.ts";

export type Outcome =
  | { readonly state: "waiting" | "sending" | "attached" | "known" | "replaced" | "skipped" }
  | { readonly state: "renamed"; readonly as: string }
  | { readonly state: "failed"; readonly reason: string };

export interface Upload {
  readonly file: File;
  /** What it is tied to: the entity that was meant when the file was chosen. */
  readonly entity: string | undefined;
  readonly outcome: Outcome;
}

export type Choice = "keepBoth" | "replace" | "skip";

export interface NameQuestion {
  readonly holder: Attachment;
  answer(choice: Choice): void;
}

/** Sends files one after another, and keeps what became of each until that is dismissed. */
export class Uploads {
  readonly all = signal<readonly Upload[]>([]);
  readonly question = signal<NameQuestion | undefined>(undefined);
  private isWorking = false;

  constructor(private readonly workspace: Workspace) {}

  add(files: readonly File[], entity?: string): void {
    const stays = (upload: Upload): boolean => isPending(upload) || upload.outcome.state === "failed";
    const added = files.map((file): Upload => ({ file, entity, outcome: { state: "waiting" } }));
    this.all.value = [...this.all.value.filter(stays), ...added];
    void this.work();
  }

  retry(upload: Upload): void {
    this.update(upload, { state: "waiting" });
    void this.work();
  }

  dismiss(upload: Upload): void {
    this.all.value = this.all.value.filter((each) => each !== upload);
  }

  private async work(): Promise<void> {
    if (this.isWorking) return;
    this.isWorking = true;
    const next = (): Upload | undefined => this.all.value.find(({ outcome }) => outcome.state === "waiting");
    for (let waiting = next(); waiting; waiting = next()) {
      const upload = this.update(waiting, { state: "sending" });
      const outcome = await this.send(upload).catch(
        (error): Outcome => ({ state: "failed", reason: englishOf(error) }),
      );
      this.update(upload, outcome);
      // The user may have gone on to another entity or tab.
      if (outcome.state === "failed")
        toast(`${upload.file.name}: ${t("failed", { reason: translated(outcome.reason) })}`, "error");
    }
    this.isWorking = false;
  }

  private update(upload: Upload, outcome: Outcome): Upload {
    const updated = { ...upload, outcome };
    this.all.value = this.all.value.map((each) => (each === upload ? updated : each));
    return updated;
  }

  private async send(upload: Upload): Promise<Outcome> {
    const name = upload.file.name.normalize();
    try {
      return { state: (await this.put(upload, name)) ? "attached" : "known" };
    } catch (error) {
      if (!(error instanceof ProblemError && error.problem.code === "exists")) throw error;
    }
    const holder = (await this.workspace.client.attachments()).find(
      (each) => each.name.toLowerCase() === name.toLowerCase(),
    );
    // Only a file that this entity has can be meant to give way. Another's is not this upload's business.
    const mayReplace = holder && (upload.entity === undefined || holder.entities.includes(upload.entity));
    const choice = mayReplace ? await this.ask(holder) : "keepBoth";
    if (choice === "skip") return { state: "skipped" };
    const commit = await this.put(upload, choice === "replace" && holder ? holder.name : name, choice);
    if (!commit) return { state: "known" };
    return choice === "replace" ? { state: "replaced" } : { state: "renamed", as: attachmentsTouchedBy(commit)[0] };
  }

  /** Not through the SDK, so that the browser streams a large file from its disk. */
  private put({ file, entity }: Upload, name: string, choice?: Choice): Promise<Commit | undefined> {
    const path = `${modelPath(this.workspace.model)}/attachments/${encodeURIComponent(name)}`;
    return api("PUT", path, {
      query: { branch: this.workspace.branch, entity, ...(choice && { [choice]: true }) },
      body: file,
    });
  }

  private ask(holder: Attachment): Promise<Choice> {
    return new Promise((resolve) => {
      const answer = (choice: Choice): void => {
        this.question.value = undefined;
        resolve(choice);
      };
      this.question.value = { holder, answer };
    });
  }
}

export const isPending = ({ outcome }: Upload): boolean => outcome.state === "waiting" || outcome.state === "sending";

const uploads = new WeakMap<Workspace, Uploads>();

export function uploadsOf(workspace: Workspace): Uploads {
  const found = uploads.get(workspace) ?? new Uploads(workspace);
  uploads.set(workspace, found);
  return found;
}
