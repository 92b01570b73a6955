import type { ModelSummary, Problem, Rebuilt } from "#protocol";
import { EXIT_REFUSED, Refusal } from "../../failure.ts";
import type { Output } from "../../output.ts";
import { modelPath, Remote, type RemoteOptions } from "../../remote/remote.ts";
import { t } from "../../texts/administration.ts";

type Outcome = Rebuilt | { readonly model: string; readonly matched: false; readonly problem: Problem };

/** Resolves with the exit code. One damaged model does not keep the others from being rebuilt. */
export async function rebuild(name: string | undefined, options: RemoteOptions, output: Output): Promise<number> {
  const remote = new Remote(options);
  const names = name === undefined ? (await remote.list<ModelSummary>("models")).map(({ model }) => model) : [name];
  const models: Outcome[] = [];
  for (const model of names) {
    output.progress(t("rebuilding", { model }));
    try {
      models.push(await remote.json<Rebuilt>("POST", `${modelPath(model)}/rebuild`));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      const { problem } = error;
      if (problem.code === "damaged") models.push({ model, matched: false, problem });
      else if (problem.code !== "not-found" || name !== undefined) throw error;
    }
  }
  const matched = models.every((outcome) => outcome.matched);
  output.result({ matched, models }, models.length > 0 ? models.map(describe) : [t("noModels")]);
  return matched ? 0 : EXIT_REFUSED;
}

function describe(outcome: Outcome): string {
  if ("problem" in outcome) return t("cannotRebuild", { model: outcome.model, detail: outcome.problem.detail });
  const { model, revision, matched, differences } = outcome;
  const verdict = matched ? t("matched") : t("notMatched", { differences: differences.join(" ") });
  return t("rebuilt", { model, revision, verdict });
}
