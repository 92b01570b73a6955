import { readFile } from "node:fs/promises";
import { isIP } from "node:net";
import { checkServerIdentity, type PeerCertificate } from "node:tls";
import type { ConnectionOptions, NatsConnection } from "@nats-io/transport-node";
import { say } from "#messages/storage";
import { problemError } from "#protocol";

export interface NatsSettings {
  /** `host:port`, or a `nats://` or `tls://` URL, which may hold `user:password@` or `token@`. */
  servers: string[];
  /** Of the streams that are made from now on. 1 by default. */
  replicas?: number;
  /** The most that each of those streams may hold. No limit by default. */
  streamBytes?: number;
  user?: string;
  password?: string;
  token?: string;
  /** This and the TLS settings are paths of files. */
  credentialsFile?: string;
  tlsCa?: string;
  tlsCert?: string;
  tlsKey?: string;
}

interface Logger {
  info(fields: object, message: string): void;
  warn(fields: object, message: string): void;
}

export interface Nats {
  readonly connection: NatsConnection;
  readonly replicas: number;
  readonly streamBytes?: number;
  readonly logger?: Logger;
  connected(): boolean;
  /** Fails as soon as the connection is lost, where a request would sit out its timeout. */
  unlessLost<T>(reply: Promise<T>): Promise<T>;
  close(): Promise<void>;
}

const FIRST_FOR_CLUSTERS = "2.10.23";

/** A server that hangs is left after three pings, about 6 seconds. */
const STAYING_CONNECTED: ConnectionOptions = {
  maxReconnectAttempts: -1,
  ignoreAuthErrorAbort: true,
  reconnectTimeWait: 250,
  pingInterval: 2000,
  maxPingOut: 2,
  timeout: 4000,
};

/** Fails if no server can be reached now. Once connected, it reconnects for ever. */
export async function connectNats(settings: NatsSettings, logger?: Logger): Promise<Nats> {
  const { replicas = 1 } = settings;
  if (!Number.isInteger(replicas) || replicas < 1 || replicas > 5) throw unusable(say("replicaCount"));
  if (settings.servers.length === 0) throw unusable(say("noNatsServer"));
  const urls = settings.servers.map(parseServer);
  const servers = urls.map((url) => url.host);
  const options = { ...(await credentialsOf(settings, urls)), ...(await tlsOf(settings, urls)) };
  const { connect } = await import("@nats-io/transport-node");
  const connection = await connect({ ...STAYING_CONNECTED, ...options, servers, name: "ifcsync" }).catch(
    (error: Error) => {
      const cause = /'tls'/.test(error.message) ? say("noTls") : error.message;
      throw unusable(say("cannotConnect", { servers: servers.join(", "), Cause: cause.trim() }));
    },
  );
  if (connection.info?.cluster && replicas === 1) {
    logger?.warn({ replicas }, "NATS is a cluster, but new streams get a single replica");
  }
  const { cluster, version = "" } = connection.info ?? {};
  // Older replicas reset, and lose entries, after the refused appends by which the log finds a stream's end.
  if (cluster && version.localeCompare(FIRST_FOR_CLUSTERS, "en", { numeric: true }) < 0) {
    await connection.close();
    throw unusable(say("oldCluster", { version, needed: FIRST_FOR_CLUSTERS }));
  }

  let connected = true;
  const waiting = new Set<(error: Error) => void>();
  void (async () => {
    for await (const status of connection.status()) {
      if (status.type === "disconnect" && connected) {
        connected = false;
        for (const fail of waiting) fail(new Error(say("connectionLost")));
        logger?.warn({ server: status.server }, "lost the connection to NATS");
      } else if (status.type === "reconnect") {
        connected = true;
        logger?.info({ server: status.server }, "connected to NATS again");
      } else if (status.type === "error") logger?.warn({ reason: status.error.message }, "NATS reports an error");
    }
  })();
  return {
    connection,
    replicas,
    streamBytes: settings.streamBytes,
    logger,
    connected: () => connected && !connection.isClosed(),
    unlessLost: (reply) =>
      new Promise((resolve, reject) => {
        waiting.add(reject);
        reply.then(resolve, reject).finally(() => waiting.delete(reject));
      }),
    close: () => connection.close(),
  };
}

const unusable = (message: string): Error => problemError("unavailable", message);

/** The message gives the address's place in the list, since the address may hold a password. */
function parseServer(server: string, index: number): URL {
  const text = server.includes("://") ? server.trim() : `nats://${server.trim()}`;
  const url = URL.canParse(text) ? new URL(text) : undefined;
  const isBare = url?.hostname && url.pathname.length <= 1 && !url.search && !url.hash;
  if (isBare && ["nats:", "tls:"].includes(url.protocol) && !/%(?![0-9a-f]{2})/i.test(text)) return url;
  throw unusable(say("badNatsAddress", { index: index + 1 }));
}

async function credentialsOf(settings: NatsSettings, urls: URL[]): Promise<ConnectionOptions> {
  const { user, password, token, credentialsFile } = settings;
  if ([user, token, credentialsFile].filter(Boolean).length > 1) {
    throw unusable(say("oneCredential"));
  }
  if (credentialsFile) {
    const { credsAuthenticator } = await import("@nats-io/transport-node");
    return { authenticator: credsAuthenticator(await readSetting("credentials", credentialsFile)) };
  }
  if (token) return { token };
  const url = urls.find(({ username }) => username);
  const name = user || decodeURIComponent(url?.username ?? "");
  const pass = password || decodeURIComponent(url?.password ?? "");
  if (pass && !name) throw unusable(say("passwordNeedsUser"));
  if (user || pass) return { user: name, pass };
  return name ? { token: name } : {};
}

/** Any TLS setting makes TLS a must, so that no secret is sent to a server that does not offer it. */
async function tlsOf({ tlsCa, tlsCert, tlsKey }: NatsSettings, urls: URL[]): Promise<ConnectionOptions> {
  if (!tlsCert !== !tlsKey) throw unusable(say("certificateNeedsKey"));
  if (!tlsCa && !tlsCert && !urls.some((url) => url.protocol === "tls:")) return {};
  const read = async (what: string, path?: string): Promise<string | undefined> =>
    path ? (await readSetting(what, path)).toString() : undefined;
  const tls = {
    ca: await read("CA", tlsCa),
    cert: await read("certificate", tlsCert),
    key: await read("key", tlsKey),
    checkServerIdentity: identityCheck(urls),
  };
  return { tls };
}

/** The client names no host when it dials an IP address, and Node would then want a certificate for localhost. */
function identityCheck(urls: URL[]): typeof checkServerIdentity {
  const hosts = urls.map(({ hostname }) => hostname.replace(/^\[|\]$/g, ""));
  const local = hosts.filter((host) => isIP(host) || host === "localhost");
  return (host: string, certificate: PeerCertificate) => {
    const names = host === "localhost" && local.length > 0 ? local : [host];
    const faults = names.map((name) => checkServerIdentity(name, certificate));
    return faults.every(Boolean) ? faults[0] : undefined;
  };
}

function readSetting(what: string, path: string): Promise<Buffer> {
  return readFile(path).catch((error: NodeJS.ErrnoException) => {
    throw unusable(say("unreadableSetting", { what, path, code: error.code }));
  });
}
