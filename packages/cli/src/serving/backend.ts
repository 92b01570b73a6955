import { resolve } from "node:path";
import type { Command } from "commander";
import type { Logger } from "pino";
import type { Log, Nats, NatsSettings } from "#log";
import { cannot, problemOf, UsageError } from "../failure.ts";
import { byteCount, integer, setting } from "../syntax/options.ts";
import { t } from "../texts/server-help.ts";

export interface BackendOptions {
  readonly data: string;
  readonly nats?: string;
  readonly natsReplicas?: number;
  readonly natsStreamSize?: number;
  readonly natsUser?: string;
  readonly natsPassword?: string;
  readonly natsToken?: string;
  readonly natsCreds?: string;
  readonly natsTlsCa?: string;
  readonly natsTlsCert?: string;
  readonly natsTlsKey?: string;
}

/** The log that the flags name: on NATS, or else in a data folder. */
export interface Backend {
  readonly log: Log;
  readonly nats?: Nats;
  close(): Promise<void>;
}

export function withBackend(command: Command): Command {
  return command
    .addOption(setting("--data <dir>", t("data")).default("./ifcsync-data"))
    .addOption(setting("--nats <urls>", t("nats")))
    .addOption(setting("--nats-replicas <n>", t("natsReplicas")).argParser(integer(1, 5)))
    .addOption(setting("--nats-stream-size <size>", t("natsMaxBytes")).argParser(byteCount("1024GiB")))
    .addOption(setting("--nats-user <name>", t("natsUser")))
    .addOption(setting("--nats-password <password>", t("natsPassword")))
    .addOption(setting("--nats-token <token>", t("natsToken")))
    .addOption(setting("--nats-creds <file>", t("natsCredentials")))
    .addOption(setting("--nats-tls-ca <file>", t("natsAuthority")))
    .addOption(setting("--nats-tls-cert <file>", t("natsCertificate")))
    .addOption(setting("--nats-tls-key <file>", t("natsKey")));
}

export async function openBackend(options: BackendOptions, logger?: Logger): Promise<Backend> {
  const { connectNats, openLevelLog, openNatsLog } = await import("#log");
  if (options.nats === undefined) {
    // Node would take an empty path for this folder.
    if (options.data === "") throw new UsageError(t("emptyData"));
    const log = await openLevelLog(resolve(options.data), logger).catch((error: unknown) => {
      throw unusableFolder(options.data, error);
    });
    return { log, close: () => log.close() };
  }
  const nats = await connectNats(natsSettings(options.nats, options), logger).catch((error: unknown) => {
    throw mayPass(problemOf(error).detail) ? error : new UsageError(problemOf(error).detail);
  });
  try {
    const log = await openNatsLog(nats);
    return { log, nats, close: () => log.close().finally(() => nats.close()) };
  } catch (error) {
    await nats.close();
    throw error;
  }
}

export function unusableFolder(data: string, error: unknown): unknown {
  if (problemOf(error).code === "damaged") return error;
  return new UsageError(problemOf(cannot(t("useDataFolder", { data: resolve(data) }), error)).detail);
}

/** No waiting cures a wrong address, file, password or certificate. */
function mayPass(detail: string): boolean {
  const cause = /^Cannot connect to NATS at .*?: (.*)/s.exec(detail)?.[1];
  return cause !== undefined && !/authoriz|authentic|\btls\b|certificate/i.test(cause);
}

function natsSettings(addresses: string, options: BackendOptions): NatsSettings {
  const servers = addresses.split(",").flatMap((address) => address.trim() || []);
  if (servers.length === 0) throw new UsageError(t("natsNeedsAddress"));
  return {
    servers,
    replicas: options.natsReplicas,
    streamBytes: options.natsStreamSize,
    user: options.natsUser,
    password: options.natsPassword,
    token: options.natsToken,
    credentialsFile: options.natsCreds,
    tlsCa: options.natsTlsCa,
    tlsCert: options.natsTlsCert,
    tlsKey: options.natsTlsKey,
  };
}
