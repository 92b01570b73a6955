import type { ModelState } from "#model";
import type { Finding } from "#protocol";
import { checkModel } from "./check-model.ts";
import { globalIdOf } from "./findings.ts";
import { checkHeader } from "./header.ts";

/** The model's findings, after those of the imported file's text. Each has its line in that file, if it has one. */
export function checkFile({ file, graph }: ModelState): Finding[] {
  const syntax = file.problems().map(({ severity, rule, instance, message, line }): Finding => {
    const globalId = instance === null ? null : globalIdOf(graph, instance);
    return { severity, kind: "syntax", rule, instance, globalId, message, line };
  });
  const model = checkModel(graph).map((finding) => {
    const row = finding.instance === null ? -1 : file.rowOf(finding.instance);
    return row < 0 ? finding : { ...finding, line: file.lineOf(row) };
  });
  return [...checkHeader(file), ...syntax, ...model];
}
