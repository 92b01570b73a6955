import type { ModelSummary, Problem, Rebuilt } from "#protocol";
import { EXIT_REFUSED, Refusal } from "../failure.ts";
import type { Output } from "../output.ts";
import { modelPath, Remote, type RemoteOptions } from "../remote.ts";

type Outcome = Rebuilt | { readonly model: string; readonly matched: false; readonly problem: Problem };

/** Resolves with the exit code. One damaged model does not keep the others from being rebuilt. */
export async function rebuild(name: string | undefined, options: RemoteOptions, output: Output): Promise<number> {
  const remote = new Remote(options);
  const names = name === undefined ? (await remote.list<ModelSummary>("models")).map(({ model }) => model) : [name];
  const models: Outcome[] = [];
  for (const model of names) {
    output.progress(`Rebuilding ${model}`);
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
  output.result({ matched, models }, models.length > 0 ? models.map(describe) : ["No models."]);
  return matched ? 0 : EXIT_REFUSED;
}

function describe(outcome: Outcome): string {
  if ("problem" in outcome) return `${outcome.model}: cannot be rebuilt. ${outcome.problem.detail}`;
  const { model, revision, matched, differences } = outcome;
  const verdict = matched ? "matched." : `did NOT match. ${differences.join(" ")} The snapshot was replaced.`;
  return `${model}: rebuilt to revision ${revision}, and ${verdict}`;
}
