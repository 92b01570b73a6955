import { readStep } from "#formats";
import { ModelState } from "#model";
import { type Finding, MAX_FILE_BYTES } from "#protocol";
import { checkFile } from "#validation";
import { EXIT_REFUSED } from "../failure.ts";
import { aboutFile, readModelFile } from "../model-file.ts";
import { type Output, plural } from "../output.ts";

interface ValidateOptions {
  readonly encoding?: string;
  readonly all?: boolean;
  readonly maxUpload?: number;
}

const SEVERITIES = ["error", "warning", "note"] as const;
const SHOWN_OF_A_GROUP = 3;

export async function validate(file: string, options: ValidateOptions, output: Output): Promise<number> {
  output.progress(`Reading ${file}`);
  const bytes = await readModelFile(file, options.maxUpload ?? MAX_FILE_BYTES);
  const state = openModel(file, bytes, options.encoding);
  output.progress(`Checking ${file}`);
  const findings = checkFile(state);

  const bySeverity = SEVERITIES.map((severity) => findings.filter((finding) => finding.severity === severity));
  const shown = options.all ? Number.POSITIVE_INFINITY : SHOWN_OF_A_GROUP;
  const totals = bySeverity.map((some, index) => plural(some.length, SEVERITIES[index])).join(", ");
  output.result({ findings }, [
    ...bySeverity.flatMap(groupByRule).flatMap((group) => describeGroup(group, shown)),
    `${file} (${state.schema.name}): ${totals}`,
  ]);
  return bySeverity[0].length > 0 ? EXIT_REFUSED : 0;
}

function openModel(file: string, bytes: Uint8Array, encoding: string | undefined): ModelState {
  try {
    return ModelState.open(readStep(bytes, { encoding }));
  } catch (error) {
    throw aboutFile(file, error);
  }
}

/** The largest group comes first. */
function groupByRule(findings: readonly Finding[]): Finding[][] {
  const groups = new Map<string, Finding[]>();
  for (const finding of findings) {
    const group = groups.get(finding.rule);
    if (group) group.push(finding);
    else groups.set(finding.rule, [finding]);
  }
  return [...groups.values()].sort((a, b) => b.length - a.length);
}

function describeGroup(group: readonly Finding[], shown: number): string[] {
  const [{ severity, rule }] = group;
  return [
    `${severity} ${rule} (${group.length})`,
    ...group.slice(0, shown).map((finding) => `  ${placeOf(finding)}: ${finding.message}`),
    ...(group.length > shown ? [`  and ${group.length - shown} more (--all lists them)`] : []),
    "",
  ];
}

function placeOf({ line, instance, globalId }: Finding): string {
  return [line && `line ${line}`, instance !== null && `#${instance}`, globalId].filter(Boolean).join(" ") || "file";
}
