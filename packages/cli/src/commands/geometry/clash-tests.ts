import type { ClashTest, ClashTestRequest } from "#protocol";
import { UsageError } from "../../failure.ts";
import type { Output } from "../../output.ts";
import { projectPath, Remote, type RemoteOptions, segment } from "../../remote/remote.ts";
import { table } from "../../reports/text-table.ts";
import { headings } from "../../texts/headings.ts";
import { t } from "../../texts/issues.ts";

interface SetOptions extends RemoteOptions, Pick<ClashTestRequest, "tolerance" | "clearance" | "betweenModels"> {
  readonly a?: string;
  readonly b?: string;
  readonly aModels?: string[];
  readonly bModels?: string[];
}

export const testPath = (project: string, name: string): string =>
  `${projectPath(project)}/clash-tests/${segment(name)}`;

export function readTests(
  remote: Remote,
  project: string,
): Promise<{ tests: ClashTest[]; suggested?: ClashTestRequest }> {
  return remote.json("GET", `${projectPath(project)}/clash-tests`);
}

async function queriesOf(remote: Remote, project: string, { a, b }: SetOptions): Promise<ClashTestRequest> {
  if (a !== undefined && b !== undefined) return { a: { where: a }, b: { where: b } };
  const suggested = a === undefined && b === undefined && (await readTests(remote, project)).suggested;
  if (suggested) return suggested;
  throw new UsageError(t("bothSides"));
}

export async function setTest(project: string, name: string, options: SetOptions, output: Output): Promise<void> {
  const remote = new Remote(options);
  const { a, b, betweenModels, tolerance } = await queriesOf(remote, project, options);
  const wanted: ClashTestRequest = {
    a: { ...a, models: options.aModels ?? a.models },
    b: { ...b, models: options.bModels ?? b.models },
    betweenModels: options.betweenModels ?? betweenModels,
    tolerance: options.clearance === undefined ? (options.tolerance ?? tolerance) : undefined,
    clearance: options.clearance,
  };
  const saved = await remote.json<ClashTest>("PUT", testPath(project, name), { body: JSON.stringify(wanted) });
  output.result(saved, [t("testSaved", { name: saved.name, a: describeSide(saved.a), b: describeSide(saved.b) })]);
}

export async function listTests(project: string, options: RemoteOptions, output: Output): Promise<void> {
  const answer = await readTests(new Remote(options), project);
  const rows = answer.tests.map((test) => [
    test.name,
    String(test.standing),
    describeLimits(test),
    describeSide(test.a),
    describeSide(test.b),
  ]);
  output.result(answer, table([headings("NAME", "CLASHES", "LIMITS", "A", "B"), ...rows]));
}

export async function removeTest(project: string, name: string, options: RemoteOptions, output: Output): Promise<void> {
  await new Remote(options).delete(testPath(project, name));
  output.result({ removed: name }, [t("testRemoved", { name })]);
}

const describeSide = ({ where, models }: ClashTest["a"]): string =>
  models ? t("side", { where, models: models.join(", ") || t("noModel") }) : where;

function describeLimits({ tolerance, clearance, betweenModels }: ClashTest): string {
  return [
    ...(tolerance === undefined ? [] : [t("toleranceOf", { tolerance })]),
    ...(clearance === undefined ? [] : [t("clearanceOf", { clearance })]),
    ...(betweenModels ? [t("onlyBetweenModels")] : []),
  ].join(", ");
}
