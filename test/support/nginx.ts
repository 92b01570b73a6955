import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { vi } from "vitest";
import { findProgram, programEnvironment } from "../../scripts/programs.mjs";
import { freePorts } from "./nats.ts";

/** A real nginx on loopback. `site` gives the contents of its `http` block, for the address to listen on. */
export async function startNginx(site: (listen: string) => string) {
  const path = findProgram("nginx");
  if (!path) throw new Error("nginx is not on the PATH. Install it, or let `npm test` fetch it.");
  const folder = mkdtempSync(join(tmpdir(), "ifcsync-nginx-"));
  // Started by root, its workers run as another user.
  chmodSync(folder, 0o755);
  const listen = `127.0.0.1:${(await freePorts(1))[0]}`;
  const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((use) => `${use}_temp_path ${use};`);
  const http = ["access_log off;", ...temporary, site(listen)].join("\n");
  writeFileSync(join(folder, "nginx.conf"), `daemon off;\npid nginx.pid;\nevents {}\nhttp {\n${http}\n}\n`);

  const env = { ...process.env, ...programEnvironment("nginx", path) };
  const child = spawn(path, ["-p", folder, "-c", join(folder, "nginx.conf"), "-e", "stderr"], { env });
  let output = "";
  child.stderr.on("data", (text) => {
    output += text;
  });
  const url = `http://${listen}`;
  await vi.waitUntil(async () => child.exitCode !== null || (await fetch(url).catch(() => false)), { timeout: 60_000 });
  if (child.exitCode !== null) throw new Error(`nginx did not start:\n${output}`);
  return {
    url,
    errors: () => output,
    /** A log that `site` names by a relative path. */
    log: (name: string) => readFileSync(join(folder, name), "utf8"),
    async stop() {
      if (child.kill()) await once(child, "exit");
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
