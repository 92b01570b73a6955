import { parse } from "node:path";
import { Readable } from "node:stream";
import { readStep, type StepFile, writeIfcXml, zipModel } from "#formats";
import { MAX_FILE_BYTES } from "#protocol";
import { download } from "../download.ts";
import { type FileFormat, formatOf, reportNoXmlForm } from "../file-format.ts";
import { aboutFile, readModelFile } from "../model-file.ts";
import { type Output, size } from "../output.ts";

interface ConvertOptions {
  readonly encoding?: string;
  readonly maxUpload?: number;
}

export async function convert(from: string, file: string, options: ConvertOptions, output: Output): Promise<void> {
  const format = formatOf(file);
  output.progress(`Reading ${from}`);
  const step = await readModelFile(from, options.maxUpload ?? MAX_FILE_BYTES, options.encoding);
  let content: Readable;
  try {
    content = contentOf(readStep(step, { encoding: options.encoding }), format, parse(file).name);
  } catch (error) {
    throw aboutFile(from, error);
  }
  const { bytes } = await download(content, file, {
    progress: (written) => output.transferred(`Writing ${file}`, written),
  });
  const noXmlForm = await reportNoXmlForm(file, output);
  output.result({ file, format, bytes, noXmlForm }, [`Converted ${from} to ${file} (${size(bytes)}).`]);
}

function contentOf(model: StepFile, format: FileFormat, name: string): Readable {
  if (format === "ifczip") return zipModel(name, [model.bytes]);
  return Readable.from(format === "ifcxml" ? writeIfcXml(model) : [model.bytes], { objectMode: false });
}
