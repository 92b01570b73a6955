import { parse } from "node:path";
import { Readable } from "node:stream";
import {
  type ExchangePackage,
  inPackage,
  type PackagedModel,
  readStep,
  type StepFile,
  writeIfcXml,
  writePackage,
  zipModel,
} from "#formats";
import { MAX_FILE_BYTES, problemError } from "#protocol";
import { download } from "../download.ts";
import { UsageError } from "../failure.ts";
import { type FileFormat, formatOf, type PackageOptions, reportNoXmlForm } from "../file-format.ts";
import { aboutFile, modelNameOf, readModelFile } from "../model-file.ts";
import { type Output, plural, size } from "../output.ts";
import { describePackageFindings } from "../package-report.ts";

interface ConvertOptions extends PackageOptions {
  readonly model?: string;
  readonly encoding?: string;
  readonly maxUpload?: number;
}

type Model = Pick<PackagedModel, "name" | "origin" | "attachments"> & { readonly step: StepFile };

export async function convert(from: string, file: string, options: ConvertOptions, output: Output): Promise<void> {
  const format = formatOf(file, options);
  output.progress(`Reading ${from}`);
  const input = await readModelFile(from, options.maxUpload ?? MAX_FILE_BYTES, options.encoding);
  const source = "models" in input ? input : undefined;
  let models: Model[];
  let content: Readable;
  try {
    models =
      "models" in input
        ? modelsOf(input, format, options)
        : [{ name: options.model ?? modelNameOf(from), step: readStep(input.bytes, options), attachments: [] }];
    content =
      format === "package" ? packageOf(models, source, options) : contentOf(models[0].step, format, parse(file).name);
  } catch (error) {
    throw aboutFile(from, error);
  }
  const { bytes } = await download(content, file, {
    progress: (written) => output.transferred(`Writing ${file}`, written),
  });
  const noXmlForm = await reportNoXmlForm(file, output, options.fileType);
  const leftOut = format === "package" ? [] : models[0].attachments.map(({ name }) => name);
  const guessed = noXmlForm && options.encoding === undefined ? models.flatMap(guessAbout) : [];
  for (const { model, encoding, line } of output.json ? [] : guessed) {
    output.note(
      `${model} has text that is not escaped, first on line ${line}. It was read as ${encoding}: if names look wrong, give --encoding.`,
    );
  }
  const guessedEncodings = guessed.length > 0 ? guessed : undefined;
  output.result(
    { file, format, bytes, noXmlForm, guessedEncodings, ...(source && { findings: source.findings, leftOut }) },
    [
      `Converted ${from} to ${file} (${size(bytes)}).`,
      ...(leftOut.length > 0
        ? [`Left out ${plural(leftOut.length, "attachment")}, which only a package can hold.`]
        : []),
      ...describePackageFindings(source?.findings),
    ],
  );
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
  if (changed.length > 0) throw problemError("invalid", `${changed[0]} differs from its checksum.`, { findings });
  const chosen = models.filter(({ name }) => (options.model ?? name).normalize() === name.normalize());
  if (chosen.length === 0 || (chosen.length > 1 && format !== "package")) {
    throw new UsageError(`Pick one of its models with --model: ${models.map(({ name }) => name).join(", ")}.`);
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

function contentOf(model: StepFile, format: FileFormat, name: string): Readable {
  if (format === "ifczip") return zipModel(name, [model.bytes]);
  return Readable.from(format === "ifcxml" ? writeIfcXml(model) : [model.bytes], { objectMode: false });
}
