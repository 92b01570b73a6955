import { atOnce, eachInSteps, type Steps } from "#formats";
import type { ModelState } from "#model";
import type { Finding } from "#protocol";
import { checkModel } from "./check-model.ts";
import { globalIdOf } from "./findings.ts";
import { checkHeader } from "./header.ts";
import { rulebookOf } from "./settings/rulebook.ts";

/** The model's findings under its settings, after those of the imported file's text. */
export function checkFile(state: ModelState): Finding[] {
  return atOnce(fileFindings(state)(checkModel(state.currentGraph, rulebookOf(state).checks)));
}

/** Reads the text once. The result puts its findings before a model's, and gives each its line, if it has one. */
export function fileFindings({ file, graph }: ModelState): (model: readonly Finding[]) => Steps<Finding[]> {
  const [header, problems] = [checkHeader(file), file.problems()];
  return function* (model) {
    const syntax = problems.map(({ severity, rule, instance, message, line }): Finding => {
      const globalId = instance === null ? null : globalIdOf(graph, instance);
      return { severity, kind: "syntax", rule, instance, globalId, message, line };
    });
    const all = [...header, ...syntax];
    yield* eachInSteps(model, (finding) => {
      const row = finding.instance === null ? -1 : file.rowOf(finding.instance);
      // A spread with a further field is slow in Node 20, and a model can have a million findings.
      all.push(row < 0 ? finding : Object.assign({}, finding, { line: file.lineOf(row) }));
    });
    return all;
  };
}
