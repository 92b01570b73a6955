import { eachInSteps, type Steps } from "#formats";
import { type Graph, type ModelState, typeName } from "#model";
import type { Finding, ReportCounts, ReportedFailure, ReportedModel, ReportedSpecification } from "#protocol";
import { toFinding } from "./findings.ts";
import type { SpecificationResult } from "./ids/ids-check.ts";
import { checkOfIds } from "./settings/rulebook.ts";
import { contentOf, ruleSettings } from "./settings/stored-rules.ts";
import { faultOf, waiverFinder } from "./waivers.ts";

type Failures = Map<Finding["instance"], Omit<ReportedFailure, "isNew">>;

/**
 * How a model does against each of its IDS specifications. `earlier` is checked against the same ones, whatever was
 * attached to it, so that a difference is one of the model and not of the requirements.
 */
export function* reportOn(state: ModelState, earlier?: ModelState): Steps<Omit<ReportedModel, "model">> {
  const { ids } = ruleSettings(state.settings);
  const specifications: ReportedSpecification[] = [];
  for (const { name: file } of ids.filter(({ level }) => level !== "off")) {
    const check = checkOfIds(contentOf(state.settings, file), file);
    const now = yield* tally(state, yield* check.results(state.graph));
    const then = earlier && (yield* tally(earlier, yield* check.results(earlier.graph)));
    for (const [at, { rule, name, counts, failures }] of now.entries()) {
      const before = then?.[at];
      specifications.push({
        rule,
        file,
        name,
        ...counts,
        failures: Array.from(failures, ([id, each]) => ({ ...each, isNew: before?.failures.has(id) === false })),
        before: before?.counts,
        fixed: before && [...before.failures.keys()].filter((id) => !failures.has(id)).length,
      });
    }
  }
  const unchecked = ids.filter(({ level }) => level === "off").map(({ name }) => name);
  return { revision: state.revision, sinceRevision: earlier?.revision, specifications, unchecked };
}

interface Tally {
  readonly rule: string;
  readonly name: string;
  readonly counts: ReportCounts;
  readonly failures: Failures;
}

function* tally(state: ModelState, results: readonly SpecificationResult[]): Steps<Tally[]> {
  const { graph } = state;
  const waiverOf = waiverFinder(state);
  const tallies: Tally[] = [];
  for (const { specification, applicable, faults } of results) {
    const failures: Failures = new Map();
    yield* eachInSteps(
      faults.toSorted((a, b) => a.instance - b.instance),
      (fault) => {
        const finding = toFinding(graph, fault);
        const { instance } = finding;
        const waiver = waiverOf(finding);
        const failure = failures.get(instance) ?? {
          key: instance === null ? null : graph.keyOf(instance),
          type: instance === null ? "" : typeName(graph, instance),
          name: instance === null ? "" : nameOf(graph, instance),
          faults: [],
          waiver,
        };
        failure.faults.push(faultOf(graph, finding));
        // An element is waived only if all its faults are.
        if (!waiver) failure.waiver = undefined;
        failures.set(instance, failure);
      },
    );
    const waived = [...failures.values()].filter(({ waiver }) => waiver).length;
    const passed = Math.max(0, applicable - failures.size);
    const counts = { applicable, passed, failed: failures.size - waived, waived };
    tallies.push({ rule: specification.rule, name: specification.name, counts, failures });
  }
  return tallies;
}

function nameOf(graph: Graph, id: number): string {
  const attribute = graph.classOf(id)?.attribute("Name");
  const name = attribute && graph.attribute(id, attribute.index);
  return typeof name === "string" ? name : "";
}
