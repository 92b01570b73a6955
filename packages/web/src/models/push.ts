import { signal } from "@preact/signals";
import {
  type Conflict,
  type Finding,
  type ModelSummary,
  type Problem,
  ProblemError,
  type PushBase,
  type PushedCommit,
  type PushQuery,
  type PushReport,
} from "#protocol";
import { api, modelPath } from "../app/api.ts";
import { isSent, type Progress, upload } from "./upload.ts";

/** What the outcome depends on. */
export type Terms = Pick<PushQuery, "source" | "base" | "prefer" | "encoding" | "packageModel" | "propose" | "match">;
type Consent = Pick<PushQuery, "acceptErrors" | "allowMassDelete" | "message">;

export interface Preview extends PushReport {
  /** The model's revision just before the preview was made. */
  readonly revision: number | null;
  readonly conflicts: Conflict[];
  readonly errors: Finding[];
  readonly massDelete?: Problem;
}

/** One file on its way into a model: previewed as often as its terms change, and then landed. */
export class Push {
  readonly terms = signal<Terms>({});
  readonly preview = signal<Preview | undefined>(undefined);
  /** The bases on offer, once the server has asked for one. */
  readonly choices = signal<readonly PushBase[]>([]);
  /** The models of a package that holds several. */
  readonly models = signal<readonly string[]>([]);
  readonly progress = signal<Progress | undefined>(undefined);
  readonly failure = signal<unknown>(undefined);
  /** Others' work has changed what there is to settle. */
  readonly overtaken = signal(false);
  /** Settles once the latest preview is there, or has failed. */
  previewed: Promise<unknown> = Promise.resolve();
  private readonly isCommitting = signal(false);
  private running = new AbortController();

  constructor(
    private readonly model: string,
    private readonly file: File,
    private readonly branch?: string,
  ) {}

  /** The server has the file, and will land it whatever the page does. */
  get isPastCancel(): boolean {
    return this.isCommitting.value && isSent(this.progress.value);
  }

  get isCancelled(): boolean {
    return this.running.signal.aborted;
  }

  rehearse(terms: Terms): void {
    const before = this.terms.value;
    const isSameBase = (["source", "base", "encoding", "packageModel", "propose", "match"] as const).every(
      (name) => terms[name] === before[name],
    );
    if (terms.source !== before.source) this.choices.value = [];
    if (!isSameBase) this.preview.value = undefined;
    this.terms.value = terms;
    this.previewed = this.run(async (stop) => this.show(await this.look(stop), stop));
  }

  /** Undefined if it did not land. Consent covers what was shown, and no clash or error that has come up since. */
  land(consent: Consent): Promise<PushedCommit | PushReport | undefined> {
    return this.run(async (stop) => {
      const shown = this.preview.value;
      if (shown && (await this.revision()) !== shown.revision) {
        const now = await this.look(stop);
        if (toSettle(now) !== toSettle(shown)) return this.show(now, stop);
      }
      this.isCommitting.value = true;
      try {
        // A try that was answered 503 may have landed, and the next then gets its commit.
        const id = `push-${crypto.getRandomValues(new Uint32Array(4)).join("-")}`;
        return await this.send<PushedCommit | PushReport>({ ...this.terms.value, ...consent, id }, stop);
      } finally {
        this.isCommitting.value = false;
      }
    });
  }

  cancel(): void {
    if (!this.isPastCancel) this.running.abort();
  }

  private show(preview: Preview, stop: AbortSignal): undefined {
    stop.throwIfAborted();
    const shown = this.preview.value;
    const hasMoved = shown !== undefined && shown.revision !== preview.revision;
    this.overtaken.value = hasMoved && toSettle(shown) !== toSettle(preview);
    this.preview.value = preview;
  }

  private async look(stop: AbortSignal): Promise<Preview> {
    const { prefer, ...basis } = this.terms.value;
    const revision = await this.revision();
    // Without a preference, a dry run lists every clash and goes on as if the model's side stood.
    const plain = await this.send<PushReport>({ ...basis, dryRun: true }, stop);
    const report = prefer === "file" ? await this.send<PushReport>({ ...basis, prefer, dryRun: true }, stop) : plain;
    const refusals = (code: string): Problem[] => report.refusals?.filter((each) => each.code === code) ?? [];
    // A package that was tampered with is refused apart from its model.
    const errors = refusals("invalid").flatMap(({ findings = [] }) => findings);
    const conflicts = plain.conflicts ?? [];
    return { ...report, revision, conflicts, errors, massDelete: refusals("mass-delete").at(0) };
  }

  private async revision(): Promise<number | null> {
    return (await api<ModelSummary>("GET", modelPath(this.model), { query: { branch: this.branch } })).revision;
  }

  private send<Result>(query: PushQuery, stop: AbortSignal): Promise<Result> {
    const onProgress = (progress: Progress): void => {
      if (!stop.aborted) this.progress.value = progress;
    };
    return upload("POST", `${modelPath(this.model)}/pushes`, this.file, {
      kind: "push",
      query: { ...query, branch: this.branch },
      onProgress,
      signal: stop,
    });
  }

  private async run<Result>(work: (stop: AbortSignal) => Promise<Result>): Promise<Result | undefined> {
    this.running.abort();
    this.running = new AbortController();
    const stop = this.running.signal;
    this.failure.value = undefined;
    this.progress.value = { sent: 0, total: this.file.size };
    try {
      return await work(stop);
    } catch (error) {
      if (stop.aborted) return undefined;
      this.preview.value = undefined;
      const { choices, models }: Partial<Problem> = error instanceof ProblemError ? error.problem : {};
      if (choices) this.choices.value = choices;
      if (models) this.models.value = models;
      else if (!choices || this.terms.value.base !== undefined) this.failure.value = error;
      return undefined;
    } finally {
      if (!stop.aborted) this.progress.value = undefined;
    }
  }
}

/** Equal for two previews that ask the same of their user. */
export function toSettle({ conflicts, errors, massDelete }: Preview): string {
  const clashes = conflicts.map(({ key, path, theirs }) => [key, path, theirs]);
  return JSON.stringify([clashes, errors.map(({ rule, globalId }) => [rule, globalId]), massDelete?.detail]);
}
