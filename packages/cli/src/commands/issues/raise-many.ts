import type { Clash, ClashList, Finding, IssueFinding, IssueList, IssueRequest, IssueSummary } from "#protocol";
import type { Output } from "../../output.ts";
import { modelPath, Remote } from "../../remote/remote.ts";
import { describeIssues } from "../../reports/issues.ts";
import { type FieldOptions, fieldsOf } from "../../syntax/issue-fields.ts";
import { counted } from "../../texts/counts.ts";
import { t } from "../../texts/issues.ts";
import { testPath } from "../geometry/clash-tests.ts";
import { allIssues, issuesPath } from "./issues.ts";

/** Findings or clashes of one issue. Each clash brings two of the 10,000 elements that an issue may have. */
const MOST_TIES = 5000;
const ISSUES_PER_REQUEST = 200;
const TITLE_LENGTH = 200;
const MESSAGES_QUOTED = 20;

interface RaiseOptions<By> extends FieldOptions {
  readonly by: By;
  readonly dryRun?: boolean;
}

function chunks<Item>(items: readonly Item[], length: number): Item[][] {
  return Array.from({ length: Math.ceil(items.length / length) }, (_, at) =>
    items.slice(at * length, (at + 1) * length),
  );
}

function shortened(text: string): string {
  const characters = [...text];
  return characters.length > TITLE_LENGTH ? `${characters.slice(0, TITLE_LENGTH - 1).join("")}…` : text;
}

export async function raiseFindings(
  project: string,
  model: string,
  options: RaiseOptions<"rule" | "element"> & { readonly rule?: string; readonly severity?: string },
  output: Output,
): Promise<void> {
  const { by, rule, severity = rule === undefined ? "error" : undefined } = options;
  const remote = new Remote(options, output);
  const findings = await remote.list<Finding>("findings", { severity, rule, limit: "10000" }, modelPath(model));
  const { issues } = await allIssues(remote, project, { model });
  const idOf = (tie: IssueFinding): string => JSON.stringify([tie.model, tie.key, tie.rule]);
  const tied = new Set(issues.flatMap((issue) => issue.findings.map(idOf)));

  const groups = new Map<string, Map<string, { tie: IssueFinding; message: string }>>();
  let [known, unplaced] = [0, 0];
  for (const { globalId, instance, rule, message } of findings) {
    const tie = { model, rule, key: globalId ?? `#${instance}` };
    if (globalId === null && instance === null) unplaced++;
    else if (tied.has(idOf(tie))) known++;
    else {
      const name = by === "rule" ? rule : tie.key;
      groups.set(name, (groups.get(name) ?? new Map()).set(idOf(tie), { tie, message }));
    }
  }
  if (unplaced > 0) output.note(t("unplacedLeftOut", { unplaced }));

  const requests = [...groups].flatMap(([name, group]) =>
    chunks([...group.values()], MOST_TIES).map((each) => {
      const count = counted(each.length, by === "rule" ? "element" : "finding");
      const quoted = each.slice(0, MESSAGES_QUOTED).map(({ tie, message }) => `${tie.key}: ${shortened(message)}`);
      const rest = each.length > quoted.length ? [t("andMore", { n: each.length - quoted.length })] : [];
      return {
        title: shortened(each.length === 1 ? each[0].message : `${name} (${count})`),
        description: [...quoted, ...rest].join("\n"),
        findings: each.map(({ tie }) => tie),
      };
    }),
  );
  await raiseAll(remote, project, requests, known, options, output);
}

export async function raiseClashes(
  project: string,
  test: string,
  options: RaiseOptions<"clash" | "element" | "storey">,
  output: Output,
): Promise<void> {
  const remote = new Remote(options, output);
  const query = { wait: "true", status: "open", groupBy: options.by === "clash" ? undefined : options.by };
  output.progress(t("runningTest", { test }));
  let list: ClashList;
  do list = await remote.json("GET", `${testPath(project, test)}/clashes`, { query });
  while (!list.current);
  const tied = new Set((await allIssues(remote, project)).issues.flatMap(({ clashes }) => clashes));
  const fresh = new Map(list.clashes.filter(({ id }) => !tied.has(id)).map((clash) => [clash.id, clash]));

  const nameOf = ({ name, type }: Clash["a"]): string => name || type;
  const groups = list.groups ?? list.clashes.map(({ id }) => ({ label: null, clashes: [id] }));
  const requests = groups.flatMap(({ label, clashes: ids }) =>
    chunks(
      ids.flatMap((id) => fresh.get(id) ?? []),
      MOST_TIES,
    ).map((clashes) => ({
      title: shortened(
        clashes.length === 1
          ? t("clashesWith", { a: nameOf(clashes[0].a), b: nameOf(clashes[0].b) })
          : t("clashesOf", { label: label ?? test, n: clashes.length }),
      ),
      clashes: clashes.map(({ id }) => id),
    })),
  );
  await raiseAll(remote, project, requests, list.clashes.length - fresh.size, options, output);
}

/** A run that fails part of the way can be repeated, since what has an issue is passed over. */
async function raiseAll(
  remote: Remote,
  project: string,
  requests: readonly IssueRequest[],
  known: number,
  options: RaiseOptions<string>,
  output: Output,
): Promise<void> {
  const fields = fieldsOf(options);
  const wanted = requests.map((request) => ({ ...request, ...fields }));
  const passedOver = known > 0 ? t("passedOver", { known }) : "";
  if (options.dryRun) {
    const summary = t("wouldRaise", { n: wanted.length, passedOver });
    return output.result({ issues: wanted, known }, [...wanted.map(({ title }) => `  ${title}`), summary]);
  }
  const issues: IssueSummary[] = [];
  for (const batch of chunks(wanted, ISSUES_PER_REQUEST)) {
    output.progress(t("raising", { n: issues.length, total: wanted.length }));
    const body = JSON.stringify({ issues: batch });
    const raised = await remote.json<IssueList>("POST", `${issuesPath(project)}/batch`, { body }).catch((error) => {
      if (issues.length > 0) output.note(t("raisedSome", { n: issues.length, total: wanted.length }));
      throw error;
    });
    issues.push(...raised.issues);
  }
  const summary = t("raised", { n: issues.length, passedOver });
  output.result({ issues, known }, [...(issues.length > 0 ? describeIssues(issues) : []), summary]);
}
