import { basename } from "node:path";
import { readStep, writeBcf } from "#formats";
import { ModelState } from "#model";
import { MAX_FILE_BYTES } from "#protocol";
import { attachIds, checkFile, groupFindings, switchProfileOn, toTopics } from "#validation";
import { download } from "../download.ts";
import { EXIT_REFUSED } from "../failure.ts";
import { checkBcfName, describeGroups } from "../finding-report.ts";
import { readIdsFile } from "../ids-file.ts";
import { aboutFile, readModelFile } from "../model-file.ts";
import type { Output } from "../output.ts";

interface ValidateOptions {
  readonly encoding?: string;
  readonly ids?: readonly string[];
  readonly profile?: readonly string[];
  readonly bcf?: string;
  readonly all?: boolean;
  readonly maxUpload?: number;
}

export async function validate(file: string, options: ValidateOptions, output: Output): Promise<number> {
  if (options.bcf !== undefined) checkBcfName(options.bcf);
  output.progress(`Reading ${file}`);
  const bytes = await readModelFile(file, options.maxUpload ?? MAX_FILE_BYTES, options.encoding);
  const state = openModel(file, bytes, options.encoding);
  await applyOptions(state, options);
  output.progress(`Checking ${file}`);
  const findings = checkFile(state);
  if (options.bcf !== undefined) {
    const report = {
      ...toTopics(state.graph, findings),
      fileName: basename(file),
      author: "ifcsync",
      time: new Date(),
    };
    await download(writeBcf(report), options.bcf, { progress: () => output.progress(`Writing ${options.bcf}`) });
  }

  const groups = groupFindings(findings, options.all ? Number.POSITIVE_INFINITY : undefined);
  output.result({ findings }, describeGroups(groups, `${file} (${state.schema.name})`));
  return groups.some(({ severity }) => severity === "error") ? EXIT_REFUSED : 0;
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
