import { basename } from "node:path";
import type { ModelState } from "#model";
import { type Finding, MAX_FILE_BYTES } from "#protocol";
import { attachIds, checkFile, groupFindings, switchProfileOn } from "#validation";
import { EXIT_REFUSED, UsageError } from "../../failure.ts";
import { readIdsFile } from "../../files/ids-file.ts";
import { aboutFile, openModel, readModelFile } from "../../files/model-file.ts";
import type { Output } from "../../output.ts";
import { download } from "../../remote/download.ts";
import { checkBcfName, describeGroups } from "../../reports/findings.ts";
import { describePackage, summarizePackage } from "../../reports/packages.ts";
import { t } from "../../texts/findings.ts";
import { withTranslations } from "../../texts/language.ts";
import { tuneForLongJobs } from "../../v8-flags.ts";

interface ValidateOptions {
  readonly encoding?: string;
  readonly ids?: readonly string[];
  readonly profile?: readonly string[];
  readonly bcf?: string;
  readonly all?: boolean;
  readonly maxUpload?: number;
}

export async function validate(file: string, options: ValidateOptions, output: Output): Promise<number> {
  tuneForLongJobs();
  if (options.bcf !== undefined) checkBcfName(options.bcf);
  output.progress(t("reading", { file }));
  const input = await readModelFile(file, options.maxUpload ?? MAX_FILE_BYTES, options.encoding);
  const received = "models" in input ? input : undefined;
  if (!("models" in input) && input.attachments.length > 0) {
    output.note(t("onlyModelChecked", { attachments: input.attachments.map(({ path }) => path).join(", ") }));
  }
  const models = "models" in input ? input.models : [{ ...input, path: undefined, encoding: undefined }];
  if (models.length > 1 && options.bcf !== undefined) {
    throw new UsageError(t("bcfForOneModel", { file, n: models.length }));
  }
  let findings: (Finding & { file?: string })[] = received?.findings ?? [];
  const schemas = new Set<string>();
  for (const { path, bytes, encoding, fileType } of models) {
    const state = await openModel(path ? `${file}: ${path}` : file, bytes, options.encoding ?? encoding);
    schemas.add(state.schema.name);
    await applyOptions(state, options);
    output.progress(t("checking", { path: path ?? file }));
    const found = fileType === "XML" ? checkFile(state).map(withoutLine) : checkFile(state);
    findings = findings.concat(path ? found.map((finding) => ({ ...finding, file: path })) : found);
    if (options.bcf !== undefined) {
      output.progress(t("drawing", { path: path ?? file }));
      const { drawnFindings } = await import("../../files/finding-pictures.ts");
      const bcf = await drawnFindings(state, findings, basename(file));
      await download(bcf, options.bcf, { progress: () => output.progress(t("writingBcf", { bcf: options.bcf })) });
    }
  }

  if (output.json) findings = withTranslations(findings);
  const placed = findings.map((each) =>
    models.length > 1 && each.file ? { ...each, message: `${each.file}: ${each.message}` } : each,
  );
  const groups = groupFindings(placed, options.all ? Number.POSITIVE_INFINITY : undefined);
  output.result({ findings, package: received && summarizePackage(received) }, [
    ...(received ? describePackage(received) : []),
    ...describeGroups(output.json ? [] : withTranslations(groups), `${file} (${[...schemas].join(", ")})`),
  ]);
  return groups.some(({ severity }) => severity === "error") ? EXIT_REFUSED : 0;
}

/** ifcXML is checked as STEP text, whose lines are not those of the user's file. */
function withoutLine({ line: _, ...finding }: Finding): Finding {
  return finding;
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
