import { availableParallelism, totalmem } from "node:os";
import { join, resolve } from "node:path";
import { setTimeout } from "node:timers/promises";
import { destination, type Logger, pino } from "pino";
import { EXAMPLE_PROJECT } from "#protocol";
import type { Catalog, Store } from "#store";
import { ADMIN_USER, DEFAULT_LIMITS, type Limits } from "#sync";
import { cannot, problemOf, UsageError } from "../../failure.ts";
import { modelNameOf } from "../../files/model-file.ts";
import { EDITOR_FOLDER, EXAMPLES_FOLDER } from "../../installation.ts";
import type { Output } from "../../output.ts";
import { checkedToken } from "../../remote/remote.ts";
import { describePackageFindings } from "../../reports/packages.ts";
import { type BackendOptions, unusableFolder } from "../../serving/backend.ts";
import { ExampleProject } from "../../serving/example-project.ts";
import { importOnce } from "../../serving/import-once.ts";
import { Node } from "../../serving/node.ts";
import { type OidcOptions, oidcSettings, providerSettings } from "../../serving/oidc.ts";
import type { ServiceName } from "../../serving/services.ts";
import { type WebhookAddressOptions, webhookAddressesOf } from "../../serving/webhook-addresses.ts";
import { deliveryOf, type WebhookDeliveryOptions } from "../../serving/webhook-delivery.ts";
import { stopSignal } from "../../stop-signal.ts";
import { DEFAULT_PORT } from "../../syntax/options.ts";
import { translated } from "../../texts/language.ts";
import { t } from "../../texts/serve.ts";
import { tuneForLongJobs } from "../../v8-flags.ts";

interface ServeOptions extends BackendOptions, OidcOptions, WebhookAddressOptions, WebhookDeliveryOptions {
  readonly only?: ServiceName;
  readonly idleUnload: number;
  readonly memoryBudget?: number;
  readonly workers?: number;
  readonly drain: number;
  readonly host: string;
  readonly port?: number;
  readonly example: "project" | "model" | "none";
  readonly newToken?: boolean;
  readonly encoding?: string;
  readonly logLevel: string;
  readonly maxUpload?: number;
  readonly maxAttachment?: number;
  readonly maxMessage?: number;
  readonly maxNesting?: number;
  readonly maxOps?: number;
  readonly maxRate?: number;
  readonly maxBuffer?: number;
  readonly maxStall?: number;
}

/** More than a small machine has cores: the system then shares them out, and a large job still holds up no other model. */
const MIN_WORKERS = 4;
const MODELS_NAMED = 10;
const RETRY_MS = 1000;
const TRIES_PER_WARNING = 30;

export async function serve(files: readonly string[], options: ServeOptions, output: Output): Promise<void> {
  tuneForLongJobs();
  // The other services leave the known port to a sync node on the same machine.
  const { host, port = runsSync(options) ? DEFAULT_PORT : 0, only } = options;
  // Node would take an empty host for every address.
  if (host === "") throw new UsageError(t("emptyHost"));
  if (only && options.nats === undefined) throw new UsageError(t("onlyNeedsNats"));
  const adminToken = process.env.IFCSYNC_TOKEN ? checkedToken(process.env.IFCSYNC_TOKEN) : undefined;
  const oidc = oidcSettings(options);
  const provider = providerSettings(options);
  const webhookAddresses = webhookAddressesOf(options);
  const logger = pino({ level: options.logLevel }, destination({ dest: 2, sync: true }));
  const memoryBudget = options.memoryBudget ?? halfOfMemory();
  const { workers = Math.max(MIN_WORKERS, availableParallelism()) } = options;
  const node = await onceAvailable(logger, () =>
    Node.open({ ...options, logger, memoryBudget, workers, idleMs: options.idleUnload * 1000 }).catch(
      (error: unknown) => {
        throw options.nats === undefined && !(error instanceof UsageError)
          ? unusableFolder(options.data, error)
          : error;
      },
    ),
  );

  let drainMs = 0;
  try {
    const { catalog } = node.store;
    const wantsProject = exampleOf(files, options) === "project";
    const example = wantsProject ? await onceAvailable(logger, () => ExampleProject.begin(node.store)) : undefined;
    if (example) output.progress(t("makingExample"));
    const imported = await onceAvailable(
      logger,
      () => example?.importModels() ?? importFiles(node.store, files, options, output),
    );
    const settings = {
      host,
      port,
      adminToken,
      oidc,
      provider,
      webhookAddresses,
      editorFolder: EDITOR_FOLDER,
      limits: limitsOf(options),
      delivery: deliveryOf(options),
    };
    const url = await node.listen(settings).catch((error) => {
      throw cannot(t("listenOn", { host, port }), error);
    });
    const stopped = stopSignal();
    // Tight limits can refuse a part of it, and the server is of use without.
    await example
      ?.finish(url)
      .catch((error) => output.note(t("exampleIncomplete", { Cause: problemOf(error).detail })));
    // Made last: had the start failed after it, no one would ever see it.
    const needsToken = options.newToken || (runsSync(options) && adminToken === undefined && !hasAdmin(catalog));
    const token = needsToken ? (await catalog.createToken({ user: ADMIN_USER, role: "admin" })).token : undefined;
    const models = catalog.listModels().map(({ name }) => name);
    const more = models.length > MODELS_NAMED ? t("moreModels", { n: models.length - MODELS_NAMED }) : "";
    const earlier = t("tokenAsBefore");
    const tokenLine = t("token", { token: token ?? (adminToken ? t("tokenFromVariable") : earlier) });
    const place = placeToOpen(catalog, files, imported);
    output.result({ url, token, models, imported }, [
      t("address", { url }),
      ...(token || runsSync(options) ? [tokenLine] : []),
      t("models", { models: models.slice(0, MODELS_NAMED).join(", "), more }),
      t("data", { place: node.nats ? t("onNats") : resolve(options.data) }),
      ...(runsSync(options) ? [t("editor", { link: editorLink(url, token, place) })] : []),
      ...(token ? [t("keepToken")] : []),
    ]);
    logger.info({ url, only }, "ready");
    await stopped;
    logger.info("stopping");
    drainMs = options.drain * 1000;
  } finally {
    await node.stop(drainMs);
  }
}

/** Of the machine, or of the container if that has less. */
function halfOfMemory(): number {
  return Math.floor(Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY) / 2);
}

/** Services start in any order, so NATS is waited for. */
async function onceAvailable<T>(logger: Logger, attempt: () => Promise<T>): Promise<T> {
  for (let tries = 0; ; tries++) {
    try {
      return await attempt();
    } catch (error) {
      const { code, detail } = problemOf(error);
      if (code !== "unavailable") throw error;
      if (tries % TRIES_PER_WARNING === 0) logger.warn({ reason: detail }, "waiting for NATS");
      await setTimeout(RETRY_MS);
    }
  }
}

function exampleOf(files: readonly string[], options: ServeOptions): ServeOptions["example"] {
  return files.length === 0 && runsSync(options) ? options.example : "none";
}

/** The fields of a sign-in link that say where it leads: to the example project for as long as there is nothing else. */
function placeToOpen(catalog: Catalog, files: readonly string[], imported: readonly string[]): Record<string, string> {
  const { length } = catalog.modelsOf(EXAMPLE_PROJECT);
  if (files.length === 0 && length > 0 && length === catalog.listModels().length) {
    return { path: `/projects/${EXAMPLE_PROJECT}` };
  }
  const [model] = [...imported, ...files.map(modelNameOf)];
  return model ? { model } : {};
}

/** The token is in the fragment, which a browser sends to no server. */
function editorLink(url: string, token: string | undefined, place: Record<string, string>): string {
  return `${url}/${token ? `#${new URLSearchParams({ token, ...place })}` : ""}`;
}

function runsSync({ only = "sync" }: ServeOptions): boolean {
  return only === "sync";
}

/** Resolves with the names of the models that it made. */
async function importFiles(
  store: Store,
  files: readonly string[],
  options: ServeOptions,
  output: Output,
): Promise<string[]> {
  const wanted = files.map((file) => ({ file, name: modelNameOf(file) }));
  if (exampleOf(files, options) === "model" && store.catalog.listModels().length === 0) {
    wanted.push({ file: join(EXAMPLES_FOLDER, "building.ifc"), name: "example" });
  }
  const imported: string[] = [];
  for (const { file, name } of wanted) {
    output.progress(t("reading", { file }));
    const maxBytes = (files.length > 0 && options.maxUpload) || DEFAULT_LIMITS.uploadBytes;
    const { attachmentBytes } = limitsOf(options);
    const served = await importOnce(store, { file, name, encoding: options.encoding, maxBytes, attachmentBytes });
    const { model, others = [], findings, outcome } = served;
    for (const line of describePackageFindings(findings)) output.note(`${file}: ${translated(line)}`);
    for (const line of served.warnings ?? []) output.note(`${file}: ${translated(line)}`);
    if (outcome === "imported") imported.push(model.name, ...others.map((other) => other.name));
    else if (files.length === 0) continue;
    else if (outcome === "known") output.note(t("importedBefore", { file, name: model.name }));
    else {
      output.note(t("notImported", { file, name: model.name }));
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
    attachmentBytes: options.maxAttachment ?? DEFAULT_LIMITS.attachmentBytes,
    messageBytes: options.maxMessage ?? DEFAULT_LIMITS.messageBytes,
    nesting: options.maxNesting ?? DEFAULT_LIMITS.nesting,
    opsPerCommit: options.maxOps ?? DEFAULT_LIMITS.opsPerCommit,
    commitsPerSecond: options.maxRate ?? DEFAULT_LIMITS.commitsPerSecond,
    bufferedBytes: options.maxBuffer ?? DEFAULT_LIMITS.bufferedBytes,
    stallSeconds: options.maxStall ?? DEFAULT_LIMITS.stallSeconds,
  };
}
