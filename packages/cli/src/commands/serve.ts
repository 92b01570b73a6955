import { resolve } from "node:path";
import { destination, pino } from "pino";
import type { Catalog } from "#store";
import { ADMIN_USER, DEFAULT_LIMITS, type Limits } from "#sync";
import { type Embedded, openEmbedded } from "../embedded.ts";
import { cannot, problemOf, UsageError } from "../failure.ts";
import { importOnce } from "../import-once.ts";
import { EXAMPLE_FILE } from "../installation.ts";
import { modelNameOf } from "../model-file.ts";
import type { Output } from "../output.ts";
import { checkedToken } from "../remote.ts";
import { stopSignal } from "../stop-signal.ts";

interface ServeOptions {
  readonly data: string;
  readonly host: string;
  readonly port: number;
  readonly newToken?: boolean;
  readonly encoding?: string;
  readonly logLevel: string;
  readonly maxUpload?: number;
  readonly maxMessage?: number;
  readonly maxNesting?: number;
  readonly maxOps?: number;
  readonly maxRate?: number;
  readonly maxBuffer?: number;
}

const MODELS_NAMED = 10;

export async function serve(files: readonly string[], options: ServeOptions, output: Output): Promise<void> {
  const { host, port } = options;
  // Node would take an empty host for every address, and an empty path for this folder.
  if (host === "" || options.data === "") throw new UsageError("--host and --data cannot be empty.");
  const adminToken = process.env.IFCSYNC_TOKEN ? checkedToken(process.env.IFCSYNC_TOKEN) : undefined;
  const data = resolve(options.data);
  const logger = pino({ level: options.logLevel }, destination({ dest: 2, sync: true }));
  const embedded = await openEmbedded(data, logger).catch((error) => {
    throw new UsageError(problemOf(cannot(`use the data folder ${data}`, error)).detail);
  });

  try {
    const { catalog } = embedded.store;
    const imported = await importFiles(embedded, files, options, output);
    const url = await embedded.listen({ host, port, adminToken, limits: limitsOf(options) }).catch((error) => {
      throw cannot(`listen on ${host}:${port}`, error);
    });
    const stopped = stopSignal();
    // Made last: had the start failed after it, no one would ever see it.
    const needsToken = options.newToken || (adminToken === undefined && !hasAdmin(catalog));
    const token = needsToken ? (await catalog.createToken({ user: ADMIN_USER, role: "admin" })).token : undefined;
    const models = catalog.listModels().map(({ name }) => name);
    const more = models.length > MODELS_NAMED ? ` and ${models.length - MODELS_NAMED} more` : "";
    const earlier = "as printed before. If it is lost, start with --new-token.";
    output.result({ url, token, models, imported }, [
      `Address: ${url}`,
      `Token:   ${token ?? (adminToken ? "the value of IFCSYNC_TOKEN" : earlier)}`,
      `Models:  ${models.slice(0, MODELS_NAMED).join(", ")}${more}`,
      `Data:    ${data}`,
      ...(token ? ["Keep this admin token: it cannot be shown again."] : []),
    ]);
    await stopped;
  } finally {
    await embedded.stop();
  }
}

/** Resolves with the names of the models that it made. */
async function importFiles(
  embedded: Embedded,
  files: readonly string[],
  options: ServeOptions,
  output: Output,
): Promise<string[]> {
  const wanted = files.map((file) => ({ file, name: modelNameOf(file) }));
  if (files.length === 0 && embedded.store.catalog.listModels().length === 0) {
    wanted.push({ file: EXAMPLE_FILE, name: "example" });
  }
  const imported: string[] = [];
  for (const { file, name } of wanted) {
    output.progress(`Reading ${file}`);
    const maxBytes = (files.length > 0 && options.maxUpload) || DEFAULT_LIMITS.uploadBytes;
    const { model, outcome } = await importOnce(embedded.store, { file, name, encoding: options.encoding, maxBytes });
    if (outcome === "imported") imported.push(model.name);
    else if (outcome === "known") output.note(`${file} was imported before, and is the model ${model.name}.`);
    else {
      output.note(
        `${file} was NOT imported: the model ${model.name} came from a different file, and is served as it is. ` +
          "To add this one, use `ifcsync import FILE --model NAME` with another name.",
      );
    }
  }
  return imported;
}

function hasAdmin(catalog: Catalog): boolean {
  return catalog.listTokens().some(({ role, model }) => role === "admin" && model === undefined);
}

function limitsOf(options: ServeOptions): Limits {
  return {
    uploadBytes: options.maxUpload ?? DEFAULT_LIMITS.uploadBytes,
    messageBytes: options.maxMessage ?? DEFAULT_LIMITS.messageBytes,
    nesting: options.maxNesting ?? DEFAULT_LIMITS.nesting,
    opsPerCommit: options.maxOps ?? DEFAULT_LIMITS.opsPerCommit,
    commitsPerSecond: options.maxRate ?? DEFAULT_LIMITS.commitsPerSecond,
    bufferedBytes: options.maxBuffer ?? DEFAULT_LIMITS.bufferedBytes,
  };
}
