import type { StoredIssue } from "#issues";
import { type IssueElement, type IssueFinding, ProblemError } from "#protocol";
import type { FindingsQuestion, TiedFinding } from "../calls/ties.ts";
import type { Models } from "../handle/models.ts";
import type { TieCause } from "./tie-acts.ts";

interface ModelAnswer {
  readonly revision: number;
  readonly newKeys: ReadonlyMap<string, string>;
  readonly standing: ReadonlyMap<string, boolean>;
}

const nameOf = ({ key, rule }: TiedFinding): string => `${key} ${rule}`;

/** One damaged or deleted model must not hold up the issues of the others. */
export function unlessUnreadable(error: unknown): undefined {
  if (error instanceof ProblemError && ["not-found", "damaged"].includes(error.problem.code)) return undefined;
  throw error;
}

/** What some models say of the elements and findings of some issues, each at one revision. */
export class TiedModels {
  private readonly answers = new Map<string, ModelAnswer>();

  private constructor(private readonly models: Models) {}

  static async ask(models: Models, ids: Iterable<string>, issues: readonly StoredIssue[]): Promise<TiedModels> {
    const tied = new TiedModels(models);
    const allFindings = issues.flatMap(({ findings }) => findings);
    const allElements = [...issues.flatMap(({ elements }) => elements), ...allFindings];
    for (const id of ids) {
      const keys = [...new Set(allElements.filter(({ model }) => model === id).map(({ key }) => key))];
      if (keys.length === 0) continue;
      const findings = allFindings.filter(({ model }) => model === id);
      const state = await models.handle(id).call("tiedState", { keys, findings }).catch(unlessUnreadable);
      if (!state) continue;
      const standing = new Map(findings.map((finding, at) => [nameOf(finding), state.standing[at]]));
      tied.answers.set(id, { revision: state.revision, newKeys: new Map(state.newKeys), standing });
    }
    return tied;
  }

  newKeyOf({ model, key }: IssueElement): string | undefined {
    return this.answers.get(model)?.newKeys.get(key);
  }

  /** Undefined if its model was not reached. */
  stands(finding: IssueFinding): boolean | undefined {
    return this.answers.get(finding.model)?.standing.get(nameOf(finding));
  }

  revisionsFor({ findings }: StoredIssue): Record<string, number> {
    const concerned = [...this.answers].filter(([id]) => findings.some(({ model }) => model === id));
    return Object.fromEntries(concerned.map(([id, { revision }]) => [id, revision]));
  }

  /** By issue id: each model's last commit that fixed one of its findings, or added one if they had all ended. */
  async causesFor(issues: readonly StoredIssue[]): Promise<Map<string, TieCause[]>> {
    const causes = new Map(issues.map(({ id }): [string, TieCause[]] => [id, []]));
    for (const [model, { revision: upTo }] of this.answers) {
      const concerned = issues.filter(({ findings }) => findings.some((each) => each.model === model));
      if (concerned.length === 0) continue;
      const questions = concerned.map(
        ({ findings, ties, revisions }): FindingsQuestion => ({
          findings: findings.filter((each) => each.model === model),
          side: ties?.ended ? "added" : "fixed",
          after: ties?.revisions[model] ?? revisions[model] ?? 0,
        }),
      );
      const commits = await this.models.handle(model).call("lastCommitsOnFindings", { upTo, questions });
      for (const [at, found] of commits.entries()) {
        if (!found) continue;
        const { time, user, revision } = found;
        causes.get(concerned[at].id)?.push({ time, user, commit: { model, revision } });
      }
    }
    return causes;
  }
}
