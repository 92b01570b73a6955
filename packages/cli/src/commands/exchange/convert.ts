import { parse } from "node:path";
import { Readable } from "node:stream";
import {
  draftSchemaWarning,
  type ExchangePackage,
  inPackage,
  type PackagedModel,
  readStep,
  type StepFile,
  type UnpackedModel,
  writeIfcXml,
  writePackage,
  type ZippedFile,
  zipModel,
} from "#formats";
import { MAX_FILE_BYTES, problemError } from "#protocol";
import { isDraftSchema, nearestSchema } from "#schema";
import { UsageError } from "../../failure.ts";
import { type FileFormat, formatOf, type PackageOptions, reportNoXmlForm } from "../../files/file-format.ts";
import { aboutFile, modelNameOf, readModelFile } from "../../files/model-file.ts";
import { type Output, size } from "../../output.ts";
import { download } from "../../remote/download.ts";
import { describePackageFindings } from "../../reports/packages.ts";
import { t } from "../../texts/files.ts";

interface ConvertOptions extends PackageOptions {
  readonly model?: string;
  readonly encoding?: string;
  readonly maxUpload?: number;
}

type Model = Pick<PackagedModel, "name" | "origin" | "attachments"> & { readonly step: StepFile };

export async function convert(from: string, file: string, options: ConvertOptions, output: Output): Promise<void> {
  const format = formatOf(file, options);
  output.progress(t("readingFrom", { from }));
  const input = await readModelFile(from, options.maxUpload ?? MAX_FILE_BYTES, options.encoding);
  const source = "models" in input ? input : undefined;
  const zipped = "models" in input ? [] : input.attachments;
  let models: Model[];
  let content: Readable;
  try {
    models =
      "models" in input
        ? modelsOf(input, format, options)
        : [{ name: options.model ?? modelNameOf(from), step: stepOf(input, options), attachments: [...zipped] }];
    content =
      format === "package"
        ? packageOf(models, source, options)
        : contentOf(models[0].step, format, parse(file).name, zipped);
  } catch (error) {
    throw aboutFile(from, error);
  }
  const { bytes } = await download(content, file, {
    progress: (written) => output.transferred(t("writing", { file }), written),
  });
  const noXmlForm = await reportNoXmlForm(file, output, options.fileType);
  const leftOut =
    format === "package" || (format === "ifczip" && !source) ? [] : models[0].attachments.map(({ name }) => name);
  const guessed = noXmlForm && options.encoding === undefined ? models.flatMap(guessAbout) : [];
  for (const { model, encoding, line } of output.json ? [] : guessed) {
    output.note(t("unescapedText", { model, line, encoding }));
  }
  const guessedEncodings = guessed.length > 0 ? guessed : undefined;
  const warnings = models.flatMap(({ step }) => aboutSchema(step));
  if (options.model !== undefined && !source && format !== "package") {
    warnings.push(t("modelUnused"));
  }
  if (
    options.encoding !== undefined &&
    !noXmlForm &&
    format !== "package" &&
    "fileType" in input &&
    input.fileType !== "XML"
  ) {
    warnings.push(t("encodingUnused"));
  }
  for (const warning of output.json ? [] : warnings) output.note(warning);
  const told = { ...(leftOut.length > 0 && { leftOut }), ...(warnings.length > 0 && { warnings }) };
  output.result(
    {
      file,
      format,
      bytes,
      noXmlForm,
      guessedEncodings,
      ...told,
      ...(source && { findings: source.findings, leftOut }),
    },
    [
      t("converted", { from, file, bytes: size(bytes) }),
      ...(leftOut.length > 0
        ? [t("attachmentsLeftOut", { n: leftOut.length }), ...leftOut.map((name) => `  ${name}`)]
        : []),
      ...describePackageFindings(source?.findings),
    ],
  );
}

function stepOf({ bytes, fileType }: UnpackedModel, { encoding }: ConvertOptions): StepFile {
  return readStep(bytes, { encoding: fileType === "XML" ? undefined : encoding });
}

function aboutSchema({ schemaName }: StepFile): string[] {
  if (isDraftSchema(schemaName)) return [draftSchemaWarning(schemaName)];
  return nearestSchema(schemaName) ? [] : [t("unknownSchema", { schemaName })];
}

/** STEP keeps the bytes of raw text, while XML keeps only what they were read as. */
function guessAbout({ name, step }: Model): { model: string; encoding: string; line: number }[] {
  const raw = step.problems().find(({ rule }) => rule === "Step.RawText");
  return raw ? [{ model: name, encoding: step.encoding, line: raw.line }] : [];
}

function modelsOf(
  { models, changed, findings }: ExchangePackage,
  format: FileFormat,
  options: ConvertOptions,
): Model[] {
  // A new package would vouch for the changed files.
  if (changed.length > 0) throw problemError("invalid", t("checksumDiffers", { changed: changed[0] }), { findings });
  const chosen = models.filter(({ name }) => (options.model ?? name).normalize() === name.normalize());
  if (chosen.length === 0 || (chosen.length > 1 && format !== "package")) {
    throw new UsageError(t("pickModel", { models: models.map(({ name }) => name).join(", ") }));
  }
  return chosen.map((model) => {
    try {
      return { ...model, step: readStep(model.bytes, { encoding: options.encoding ?? model.encoding }) };
    } catch (error) {
      throw inPackage(model.path, error);
    }
  });
}

function packageOf(models: readonly Model[], source: ExchangePackage | undefined, options: PackageOptions): Readable {
  const { fileType = "EXPRESS" } = options;
  return writePackage({
    author: options.author ?? source?.header.Author ?? "ifcsync",
    version: options.packageVersion ?? source?.header.Version ?? "1",
    fileType,
    project: source?.project,
    models: models.map(({ name, origin, step, attachments }) => ({
      name,
      origin,
      ...(fileType === "XML" ? { pieces: writeIfcXml(step) } : { pieces: [step.bytes], encoding: step.encoding }),
      attachments: attachments.map(({ name, bytes }) => ({ name, read: async () => bytes })),
    })),
  });
}

function contentOf(model: StepFile, format: FileFormat, name: string, zipped: readonly ZippedFile[]): Readable {
  if (format === "ifczip") {
    return zipModel(
      name,
      [model.bytes],
      zipped.map(({ path, bytes }) => ({ path, read: async () => [bytes] })),
    );
  }
  return Readable.from(format === "ifcxml" ? writeIfcXml(model) : [model.bytes], { objectMode: false });
}
