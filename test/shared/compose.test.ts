import { execFileSync, spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { devNull } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../support/cli.ts";

const SECRETS = { IFCSYNC_TOKEN: "token", NATS_PASSWORD: "services", EVENTS_PASSWORD: "events" };
const runs = (program: string, ...args: string[]) => spawnSync(program, args).status === 0;

/** The machine's own, or else conda-forge's. Neither needs a Docker engine to check a file. */
function findCompose(): string[] | undefined {
  if (runs("docker", "compose", "version")) return ["docker", "compose"];
  if (runs("docker-compose", "version")) return ["docker-compose"];
  const prefix = join(ROOT, "node_modules/.cache/ifcsync-programs/docker-compose");
  const program = join(prefix, "bin/docker-compose");
  if (existsSync(program)) return [program];
  if (!runs("micromamba", "--version")) return undefined;
  execFileSync("micromamba", ["create", "-y", "-q", "-p", prefix, "-c", "conda-forge", "docker-compose"]);
  return [program];
}

test("Docker Compose accepts the file, and refuses it without any one secret", ({ skip }) => {
  const [program, ...args] = findCompose() ?? skip("needs Docker Compose or micromamba");
  const config = (secrets: Record<string, string>) =>
    spawnSync(program, [...args, "--env-file", devNull, "config", "--format", "json"], {
      cwd: ROOT,
      env: { ...process.env, ...secrets },
      encoding: "utf8",
    });
  const { services } = JSON.parse(config(SECRETS).stdout);
  expect(Object.keys(services).sort()).toEqual(["geometry", "materializer", "nats", "sync-1", "sync-2", "webhooks"]);
  expect(services["sync-2"].environment).toMatchObject({ IFCSYNC_TOKEN: "token", IFCSYNC_NATS_PASSWORD: "services" });
  for (const name of Object.keys(SECRETS)) {
    const { status, stderr } = config({ ...SECRETS, [name]: "" });
    expect(status).not.toBe(0);
    expect(stderr).toContain(`${name} is missing a value`);
  }
});
