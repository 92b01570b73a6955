import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { jetstreamManager } from "@nats-io/jetstream";
import { connect } from "@nats-io/transport-node";
import { expect, onTestFinished, test, vi } from "vitest";
import { parse } from "yaml";
import { Cli, ROOT, runCli, scratchFolder } from "../support/cli.ts";
import { natsServerPath } from "../support/nats.ts";
import { rename, wallsFile } from "../support/store.ts";

const read = (file: string) => readFileSync(join(ROOT, file), "utf8");
const PATIENCE = { timeout: 60_000, interval: 250 };
// One password reads as a number unless it is quoted.
const SECRETS = { IFCSYNC_TOKEN: "admin-token-for-tests", NATS_PASSWORD: "12e345abc", EVENTS_PASSWORD: "1234567890" };
const { services } = parse(
  read("docker-compose.yml").replace(/\$\{(\w+):\?[^}]*\}/g, (_, name) => SECRETS[name]),
  { merge: true },
);

async function freePorts(count: number): Promise<string[]> {
  const servers = Array.from({ length: count }, () => createServer().listen(0, "127.0.0.1"));
  await Promise.all(servers.map((server) => once(server, "listening")));
  const ports = servers.map((server) => String(Object(server.address()).port));
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  return ports;
}

/** Only paths and addresses differ from the container's. */
async function startNatsService(port: string, monitor: string): Promise<void> {
  const program = natsServerPath() ?? "nats-server";
  const { command, environment, volumes, healthcheck } = services.nats;
  const [source, mounted] = volumes[0].split(":");
  const folder = scratchFolder();
  writeFileSync(join(folder, "nats.conf"), read(source));
  const local = { [mounted]: join(folder, "nats.conf"), [volumes[1].split(":")[1]]: folder, 4222: port, 8222: monitor };
  const server = spawn(program, [...command.map((word) => local[word] ?? word), "--addr", "127.0.0.1"], {
    env: environment,
    stdio: "ignore",
  });
  const closed = once(server, "close");
  onTestFinished(async () => {
    server.kill("SIGKILL");
    await closed;
  });
  await vi.waitFor(
    async () => expect((await fetch(healthcheck.test.at(-1).replace("8222", monitor))).ok).toBe(true),
    PATIENCE,
  );
}

test("no secret has a default, nothing runs as root, and NATS flushes each write", () => {
  const variables = [...read("docker-compose.yml").matchAll(/\$\{(\w+)(..)/g)];
  expect(new Set(variables.map(([, name, rule]) => name + rule))).toEqual(
    new Set(Object.keys(SECRETS).map((name) => `${name}:?`)),
  );
  expect(read("infra/Dockerfile").split("FROM").at(-1)).toMatch(/^USER node$/m);
  expect(read("infra/nats.conf")).toMatch(/^ +sync_interval: always$/m);
});

test.skipIf(!natsServerPath())("the services work with the compose file's commands and settings", async () => {
  const names = ["sync-1", "sync-2", "materializer", "geometry", "webhooks"];
  expect(Object.keys(services)).toEqual(["nats", ...names]);
  const [natsPort, monitor, ...ports] = await freePorts(7);
  const address = `127.0.0.1:${natsPort}`;
  const [, entry] = JSON.parse(/^ENTRYPOINT (.*)$/m.exec(read("infra/Dockerfile"))?.[1] ?? "");
  const envOf = (i: number) => ({
    ...services[names[i]].environment,
    IFCSYNC_HOST: "127.0.0.1",
    IFCSYNC_PORT: ports[i],
  });
  const health = async (i: number) =>
    (await runCli([], { script: join(ROOT, services[names[i]].healthcheck.test[2]), env: envOf(i) })).code;
  expect(await health(0)).toBe(1);

  await startNatsService(natsPort, monitor);
  const cwd = scratchFolder();
  const running = names.map((name, i) => {
    const args = services[name].command.map((word) => word.replace("nats:4222", address));
    return new Cli(args, { script: join(ROOT, entry), env: envOf(i), cwd });
  });
  for (const i of names.keys())
    await vi.waitFor(async () => expect(await health(i), running[i].stderr).toBe(0), PATIENCE);

  const call = async (node: number, method: string, path: string, body?: string | Buffer) => {
    const headers = { authorization: `Bearer ${SECRETS.IFCSYNC_TOKEN}`, "content-type": "application/json" };
    return Object(await (await fetch(`http://127.0.0.1:${ports[node]}${path}`, { method, headers, body })).json());
  };
  const { id } = await call(0, "PUT", "/v1/models/m", wallsFile());
  const commit = await call(1, "POST", "/v1/models/m/commits", JSON.stringify(rename("North")));
  expect(commit).toMatchObject({ revision: 2 });
  const env = { NATS_URL: address, NATS_USER: "events", NATS_PASSWORD: SECRETS.EVENTS_PASSWORD };
  const metrics = async () => (await fetch(`http://127.0.0.1:${ports[2]}/metrics`)).text();
  await vi.waitFor(async () => expect(await metrics()).toContain("ifcsync_events_lag_entries 0"), PATIENCE);
  for (const more of [[], ["--durable", "costs"]]) {
    const example = new Cli(["--model", id, ...more], { script: join(ROOT, "examples/consume-events.mjs"), env });
    const [line] = await example.printed(/^.*North.*\n/m);
    expect(await call(0, "GET", JSON.parse(line).commit.href)).toEqual(commit);
  }

  await expect(connect({ servers: address })).rejects.toThrow(/authorization/i);
  const consumer = await connect({
    servers: address,
    user: "events",
    pass: env.NATS_PASSWORD,
    inboxPrefix: "_INBOX_events",
  });
  onTestFinished(() => consumer.close());
  const manager = await jetstreamManager(consumer);
  await expect(manager.streams.info("IFCSYNC_LOG_control")).rejects.toThrow(/permission/i);
  await expect(manager.streams.delete("IFCSYNC_EVENTS")).rejects.toThrow(/permission/i);
  // No one listens to these, which NATS says only of a subject that may be used.
  const acknowledge = (subject: string) => consumer.request(`$JS.ACK.${subject}.none.1.1.1.1.0`, "+ACK");
  for (const subject of ["IFCSYNC_EVENTS", "_.hash.IFCSYNC_EVENTS"]) {
    await expect(acknowledge(subject)).rejects.toThrow(/no responders/i);
  }
  await expect(acknowledge("_.hash.IFCSYNC_LOG_control")).rejects.toThrow(/permission/i);
  expect(Object(await (await fetch(`http://127.0.0.1:${monitor}/jsz`)).json()).config.max_storage).toBe(100 * 2 ** 30);
  for (const subject of ["ifcsync.log.>", "ifcsync.presence.>", "_INBOX.>"]) {
    expect(String(await consumer.subscribe(subject).closed)).toMatch(/permission/i);
  }

  expect(await Promise.all(running.map((service) => service.stop()))).toEqual([0, 0, 0, 0, 0]);
  // The containers' disks are read-only.
  expect(readdirSync(cwd)).toEqual([]);
  for (const secret of Object.values(SECRETS)) {
    expect(running.map(({ stdout, stderr }) => stdout + stderr).join()).not.toContain(secret);
  }
});
