import { say } from "#messages/projects";
import { Settings } from "#model";
import { ProblemError, type ProjectRules } from "#protocol";
import { type Arrival, isRemoval, type Logger, type ServiceStore } from "#store";
import { ruleSettings } from "#validation";

/** So that a node finishes what another began before it died. */
const SWEEP_MS = 60_000;

/**
 * Gives each model the rules of its project, by ordinary commits. How far a model has come is recorded after its
 * commits, each of which is skipped if it would change nothing, so any node can go on from any point.
 */
export class RuleApplier {
  private readonly turns = new Map<string, Promise<void>>();
  private sweeping?: Promise<void>;
  private stopWatching?: () => void;
  private stopped = false;

  constructor(
    private readonly store: ServiceStore,
    private readonly logger: Logger,
  ) {}

  start(): void {
    const timer = setInterval(() => this.sweep(), SWEEP_MS).unref();
    const unsubscribe = this.store.catalog.subscribe((event) => {
      if (event.kind === "model-created" || event.kind === "model-updated") void this.applyTo(event.model.id);
    });
    this.stopWatching = () => {
      clearInterval(timer);
      unsubscribe();
    };
    this.sweep();
  }

  async stop(): Promise<void> {
    this.stopped = true;
    this.stopWatching?.();
    await Promise.all([this.sweeping, ...this.turns.values()]);
  }

  /** One model after another, so that a project of large ones need not fit in memory. */
  async applyIn(project: string): Promise<void> {
    for (const { id } of this.store.catalog.modelsOf(project)) await this.applyTo(id);
  }

  /** Never rejects: a model that cannot be reached is tried again, and listed as `unapplied` until then. */
  applyTo(id: string): Promise<void> {
    const turn: Promise<void> = (this.turns.get(id) ?? Promise.resolve())
      .then(() => this.catchUp(id))
      .catch((err: unknown) => this.logger.warn({ err, model: id }, "cannot apply the project's rules"))
      .finally(() => this.turns.get(id) === turn && this.turns.delete(id));
    this.turns.set(id, turn);
    return turn;
  }

  private sweep(): void {
    const run = async (): Promise<void> => {
      for (const { id } of this.store.catalog.listModels()) await this.applyTo(id);
    };
    this.sweeping ??= run().finally(() => {
      this.sweeping = undefined;
    });
  }

  private async catchUp(id: string): Promise<void> {
    const { catalog, projects, models } = this.store;
    while (!this.stopped) {
      const { project, archived } = catalog.findModelById(id) ?? {};
      if (!project || archived) return;
      const { rules } = await projects.read(project);
      const arrival = rules.newest > 0 ? (await projects.journal.arrivalsIn(project)).get(id) : undefined;
      if (!arrival) return;
      const done = rules.applicationTo(id, arrival.time);
      const due = rules.list().filter(({ number }) => number > done.upTo);
      if (due.length === 0) return;
      const refused = [...done.refused];
      for (const { number, rule, by, time } of due) {
        if (this.stopped) return;
        // What the project took back before the model came is no reason to touch the model's own setting.
        if (isRemoval(rule) && time < arrival.time) continue;
        try {
          await models.handle(id).call("applyProjectRule", rule, by);
        } catch (error) {
          if (!isRefusal(error)) throw error;
          refused.push({ number, detail: `${rule.name}: ${error.message}` });
        }
      }
      const { number: upTo, by } = due[due.length - 1];
      await projects.record(project, by, () => ({ kind: "rules-applied", application: { ...done, upTo, refused } }));
    }
  }
}

const isRefusal = (error: unknown): error is ProblemError =>
  error instanceof ProblemError && ["too-large", "bad-request", "invalid"].includes(error.problem.code);

export async function projectRulesOf({ catalog, projects }: ServiceStore, project: string): Promise<ProjectRules> {
  const { rules } = await projects.read(project);
  const answer: ProjectRules = { ...ruleSettings(new Settings()), unapplied: [] };
  for (const { rule } of rules.list()) {
    const { name } = rule;
    if (rule.part === "set") {
      answer.sets = answer.sets.map((set) => (set.name === name ? { ...set, enabled: rule.enabled } : set));
    } else if (rule.part === "level") {
      if (rule.level !== "default") answer.rules.push({ rule: name, level: rule.level });
    } else if (rule.file) answer.ids.push({ name, level: rule.file.level, size: rule.file.size, hash: rule.file.hash });
  }
  const arrivals = rules.newest > 0 ? await projects.journal.arrivalsIn(project) : new Map<string, Arrival>();
  for (const [id, { time }] of arrivals) {
    const model = catalog.findModelById(id);
    if (!model) continue;
    const { upTo, refused } = rules.applicationTo(id, time);
    const wait = model.archived ? say("rulesWhenRestored") : say("rulesPending");
    const details = [...(upTo < rules.newest ? [wait] : []), ...refused.map(({ detail }) => detail)];
    answer.unapplied.push(...details.map((detail) => ({ model: model.name, detail })));
  }
  return answer;
}
