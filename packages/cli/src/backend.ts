import { resolve } from "node:path";
import type { Command } from "commander";
import type { Logger } from "pino";
import type { Log, Nats, NatsSettings } from "#log";
import { cannot, problemOf, UsageError } from "./failure.ts";
import { byteCount, integer, setting } from "./options.ts";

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
    .addOption(setting("--data <dir>", "where models and tokens are stored, without --nats").default("./ifcsync-data"))
    .addOption(setting("--nats <urls>", "store them on NATS JetStream: its addresses, with commas between"))
    .addOption(setting("--nats-replicas <n>", "the copies of each new stream (default: 1)").argParser(integer(1, 5)))
    .addOption(
      setting("--nats-stream-size <size>", "the most that each new stream holds (default: no limit)").argParser(
        byteCount("1024GiB"),
      ),
    )
    .addOption(setting("--nats-user <name>", "the user to sign in to NATS as"))
    .addOption(setting("--nats-password <password>", "that user's password"))
    .addOption(setting("--nats-token <token>", "a NATS token, in place of user and password"))
    .addOption(setting("--nats-creds <file>", "a NATS credentials file"))
    .addOption(setting("--nats-tls-ca <file>", "the authority that signed the NATS server's certificate"))
    .addOption(setting("--nats-tls-cert <file>", "a client certificate for NATS"))
    .addOption(setting("--nats-tls-key <file>", "that certificate's key"));
}

export async function openBackend(options: BackendOptions, logger?: Logger): Promise<Backend> {
  const { connectNats, openLevelLog, openNatsLog } = await import("#log");
  if (options.nats === undefined) {
    // Node would take an empty path for this folder.
    if (options.data === "") throw new UsageError("--data cannot be empty.");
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
  return new UsageError(problemOf(cannot(`use the data folder ${resolve(data)}`, error)).detail);
}

/** No waiting cures a wrong address, file, password or certificate. */
function mayPass(detail: string): boolean {
  const cause = /^Cannot connect to NATS at .*?: (.*)/s.exec(detail)?.[1];
  return cause !== undefined && !/authoriz|authentic|\btls\b|certificate/i.test(cause);
}

function natsSettings(addresses: string, options: BackendOptions): NatsSettings {
  const servers = addresses.split(",").flatMap((address) => address.trim() || []);
  if (servers.length === 0) throw new UsageError("--nats needs an address, such as nats://127.0.0.1:4222.");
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
