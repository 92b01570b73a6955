import { basename } from "node:path";
import { readStep } from "#formats";
import { ModelState } from "#model";
import { type Finding, type FindingGroup, MAX_FILE_BYTES } from "#protocol";
import { attachIds, checkFile, groupFindings, switchProfileOn } from "#validation";
import { EXIT_REFUSED } from "../failure.ts";
import { readIdsFile } from "../ids-file.ts";
import { aboutFile, readModelFile } from "../model-file.ts";
import { type Output, plural } from "../output.ts";

interface ValidateOptions {
  readonly encoding?: string;
  readonly ids?: readonly string[];
  readonly profile?: readonly string[];
  readonly all?: boolean;
  readonly maxUpload?: number;
}

const SEVERITIES = ["error", "warning", "note"] as const;

export async function validate(file: string, options: ValidateOptions, output: Output): Promise<number> {
  output.progress(`Reading ${file}`);
  const bytes = await readModelFile(file, options.maxUpload ?? MAX_FILE_BYTES);
  const state = openModel(file, bytes, options.encoding);
  await applyOptions(state, options);
  output.progress(`Checking ${file}`);
  const findings = checkFile(state);

  const bySeverity = SEVERITIES.map((severity) => findings.filter((finding) => finding.severity === severity));
  const groups = groupFindings(findings, options.all ? Number.POSITIVE_INFINITY : undefined);
  const totals = bySeverity.map((some, index) => plural(some.length, SEVERITIES[index])).join(", ");
  output.result({ findings }, [...groups.flatMap(describeGroup), `${file} (${state.schema.name}): ${totals}`]);
  return bySeverity[0].length > 0 ? EXIT_REFUSED : 0;
}

function openModel(file: string, bytes: Uint8Array, encoding: string | undefined): ModelState {
  try {
    return ModelState.open(readStep(bytes, { encoding }));
  } catch (error) {
    throw aboutFile(file, error);
  }
}

/** As a model's settings would have them, with every IDS file refusing. */
async function applyOptions(state: ModelState, { ids = [], profile = [] }: ValidateOptions): Promise<void> {
  const writes = profile.map(switchProfileOn);
  const names = ids.map((file) => basename(file));
  for (const [at, file] of ids.entries()) {
    const bytes = await readIdsFile(file);
    const name = names.indexOf(names[at]) === at ? names[at] : file;
    try {
      writes.push(attachIds(name, bytes, "refuse")(state));
    } catch (error) {
      throw name === file ? error : aboutFile(file, error);
    }
  }
  for (const [key, value] of writes.flatMap(Object.entries)) state.settings.set(key, value);
}

function describeGroup({ severity, rule, count, examples }: FindingGroup): string[] {
  return [
    `${severity} ${rule} (${count})`,
    ...examples.map((finding) => `  ${placeOf(finding)}: ${finding.message}`),
    ...(count > examples.length ? [`  and ${count - examples.length} more (--all lists them)`] : []),
    "",
  ];
}

function placeOf({ line, instance, globalId }: Finding): string {
  return [line && `line ${line}`, instance !== null && `#${instance}`, globalId].filter(Boolean).join(" ") || "file";
}
