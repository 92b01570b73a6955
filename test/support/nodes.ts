import { onTestFinished } from "vitest";
import { type ConnectOptions, connect } from "#client";
import { Cli } from "./cli.ts";
import { startNats } from "./nats.ts";
import { ADMIN_TOKEN, TestServer } from "./server.ts";

/** A NATS server that ends with the test. */
export async function natsForTest(args?: string[]) {
  const nats = await startNats({ args });
  onTestFinished(() => nats.stop());
  return nats;
}

/** Small models share one worker anyway, and with more a spare one would be started for nothing. */
export function spawnNode(args: string[]): Cli {
  return new Cli(["serve", "--port", "0", "--json", ...args], {
    env: { IFCSYNC_TOKEN: ADMIN_TOKEN, IFCSYNC_WORKERS: "1" },
  });
}

/** The calls of a TestServer, to a process of its own. */
export async function whenReady(cli: Cli) {
  await cli.printed(/"url".*"imported".*\n/);
  const { url, imported } = JSON.parse(cli.stdout);
  return Object.assign(new TestServer(""), { url, imported, cli });
}

export const startNode = (nats: { url: string }, ...args: string[]) =>
  whenReady(spawnNode(["--nats", nats.url, ...args]));

export async function join(server: ConnectOptions["server"], token = ADMIN_TOKEN) {
  const client = await connect({ server, model: "example", token });
  onTestFinished(() => client.close());
  return client;
}

export const health = async (node: TestServer) => (await node.call("GET", "/healthz")).status;

/** The value of one series, named with its labels. */
export async function metric(node: TestServer, series: string): Promise<number | undefined> {
  const lines = String((await node.call("GET", "/metrics")).bytes).split("\n");
  const line = lines.find((line) => line.startsWith(`${series} `));
  return line === undefined ? undefined : Number(line.slice(series.length));
}

export const rename = (id: string, value: string) => [{ op: "set", id, attribute: "Name", value }];
