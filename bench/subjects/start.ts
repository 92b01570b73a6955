import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { openLevelLog } from "#log";
import { Store } from "#store";
import { COMMAND } from "../server.ts";
import type { Subject } from "../subject.ts";

const PROJECTS = 1000;
const MEMBERS_EACH = 10;
const TOKEN = "a token for the benchmark";

export const start: Subject = {
  name: "start",
  title: "Starting a server with many projects",
  async *run(_models, runs) {
    const folder = await mkdtemp(join(tmpdir(), "ifcsync-bench-"));
    const [full, empty] = [join(folder, "full"), join(folder, "empty")];
    try {
      await fill(full);
      const [many, none]: number[][] = [[], []];
      for (let run = 0; run <= runs; run++) {
        many.push(await timeStart(full, 1));
        none.push(await timeStart(empty, 0));
      }
      const label = `${PROJECTS.toLocaleString("en")} projects, ${(PROJECTS * MEMBERS_EACH).toLocaleString("en")} members`;
      yield {
        measure: "Until the first project is listed",
        subject: { label, figures: many.slice(1) },
        peer: { label: "an empty server", figures: none.slice(1) },
      };
    } finally {
      await rm(folder, { recursive: true });
    }
  },
};

/** Each member is an entry of their own, as when a manager adds them. */
async function fill(data: string): Promise<void> {
  const log = await openLevelLog(data);
  const store = await Store.open(log);
  for (let at = 0; at < PROJECTS; at++) {
    const { name: project } = await store.projects.ensure(`Project ${at}`, "admin");
    for (let each = 0; each < MEMBERS_EACH; each++) {
      const member = { user: `user ${at} ${each}`, role: "editor" as const, write: [{ fields: ["*.FireRating"] }] };
      await store.catalog.record("admin", () => ({ kind: "member-set", project, member }));
    }
  }
  await store.close();
  await log.close();
}

async function timeStart(data: string, listed: number): Promise<number> {
  const began = performance.now();
  const child = spawn(process.execPath, [COMMAND, "serve", "--data", data, "--port", "0"], {
    env: { ...process.env, IFCSYNC_EXAMPLE: "model", IFCSYNC_TOKEN: TOKEN },
    stdio: ["ignore", "pipe", "inherit"],
  });
  const ended = once(child, "exit");
  try {
    for await (const line of createInterface(child.stdout)) {
      const url = /Address: (\S+)/.exec(line)?.[1];
      if (!url) continue;
      const response = await fetch(`${url}/v1/projects?limit=1`, { headers: { authorization: `Bearer ${TOKEN}` } });
      const { projects } = (await response.json()) as { projects: unknown[] };
      if (projects.length === listed) return performance.now() - began;
      throw new Error(`The server listed ${projects.length} projects.`);
    }
    throw new Error("The server did not start.");
  } finally {
    child.kill();
    await ended;
  }
}
