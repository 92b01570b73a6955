import type { Waiver, WaiverList } from "#protocol";
import { UsageError } from "../../failure.ts";
import type { Output } from "../../output.ts";
import { modelPath, Remote, type RemoteOptions } from "../../remote/remote.ts";
import { t } from "../../texts/findings.ts";

interface WaiverOptions extends RemoteOptions {
  readonly reason?: string;
  readonly all?: boolean;
  readonly at?: string;
}

const pathOf = (model: string): string => `${modelPath(model)}/waivers`;

export async function addWaivers(
  model: string,
  rule: string,
  entities: string[],
  options: WaiverOptions,
  output: Output,
): Promise<void> {
  checkChoice(entities.length > 0, options);
  const body = JSON.stringify({ rule, entities: options.all ? undefined : entities, reason: options.reason });
  const answer = await new Remote(options, output).json<WaiverList>("POST", pathOf(model), { body });
  output.result(answer, [t("waiversAdded", { n: answer.waivers.length, rule, revision: answer.revision })]);
}

export async function listWaivers(model: string, options: WaiverOptions, output: Output): Promise<void> {
  const answer = await new Remote(options, output).json<WaiverList>("GET", pathOf(model), {
    query: { at: options.at },
  });
  output.result(answer, [...answer.waivers.flatMap(describe), t("waiverCount", { model, n: answer.waivers.length })]);
}

export async function removeWaivers(
  model: string,
  rule: string,
  entity: string | undefined,
  options: WaiverOptions,
  output: Output,
): Promise<void> {
  checkChoice(entity !== undefined, options);
  (await new Remote(options, output).open("DELETE", pathOf(model), { query: { rule, entity } })).resume();
  output.result({ rule, entity }, [
    t("withdrew", { waivers: entity ? t("waiverOf", { rule, entity }) : t("waiversOf", { rule }) }),
  ]);
}

function checkChoice(namesEntity: boolean, { all = false }: WaiverOptions): void {
  if (namesEntity === all) throw new UsageError(t("entityOrAll"));
}

function describe({ rule, entity, faults, reason, user, time }: Waiver): string[] {
  return [t("ruleOn", { rule, entity }), ...faults.map((fault) => `  ${fault}`), `  ${user}, ${time}: ${reason}`, ""];
}
