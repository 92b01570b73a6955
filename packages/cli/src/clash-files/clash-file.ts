import { atOnce } from "#formats";
import { type ModelState, OuterCorners } from "#model";
import { MAX_FILE_BYTES } from "#protocol";
import { clashFacts, type ElementFacts, parseQuery, QueryIndex } from "#query";
import { hasProblem, Refusal, UsageError } from "../failure.ts";
import { openModel, readModelFile } from "../files/model-file.ts";
import { t } from "../texts/issues.ts";
import { translated } from "../texts/language.ts";

export interface FileOptions {
  readonly encoding?: string;
  readonly maxUpload?: number;
}

/** One side of a test. */
export interface Selection {
  readonly file: ClashFile;
  readonly elements: readonly ElementFacts[];
}

export async function openClashFile(path: string, name: string, options: FileOptions): Promise<ClashFile> {
  const input = await readModelFile(path, options.maxUpload ?? MAX_FILE_BYTES, options.encoding);
  if (!("models" in input)) return new ClashFile(name, await openModel(path, input.bytes, options.encoding));
  if (input.models.length !== 1) {
    throw new UsageError(t("severalModels", { path, n: input.models.length }));
  }
  const [{ bytes, encoding }] = input.models;
  return new ClashFile(name, await openModel(path, bytes, options.encoding ?? encoding));
}

export class ClashFile {
  private readonly index: QueryIndex;
  readonly corners: OuterCorners;

  constructor(
    readonly name: string,
    readonly state: ModelState,
  ) {
    this.index = new QueryIndex(state);
    this.corners = new OuterCorners(state.graph);
  }

  select(flag: string, text: string): Selection {
    try {
      const query = parseQuery(text);
      if (query.needs.history || query.needs.findings) {
        throw new UsageError(t("fileHasNoHistory"));
      }
      const { elements, mistakes } = atOnce(clashFacts(this.index, [{ query }]));
      if (mistakes[0]) throw new UsageError(mistakes[0]);
      return { file: this, elements };
    } catch (error) {
      if (!hasProblem(error)) throw error;
      throw new Refusal({ ...error.problem, detail: `${flag}: ${translated(error.problem.detail)}` });
    }
  }
}
