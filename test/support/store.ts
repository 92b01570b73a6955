import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { type Log, openLevelLog } from "#log";
import { type LiveModel, Store, type StoreOptions } from "#store";
import { stepFile } from "./models/building.ts";

export const EDITOR_A = { user: "editor-a", application: "tests" };
export const EDITOR_B = { user: "editor-b", application: "tests" };
export const wallKey = (n: number): string => `0wall${String(n).padStart(17, "0")}`;
export const WALL = wallKey(1);

export const wallsFile = (count = 3): Buffer =>
  stepFile("IFC4", [
    "#1=IFCPROJECT('0project00000000000000',$,'Project',$,$,$,$,$,$);",
    ...Array.from({ length: count }, (_, i) => `#${i + 2}=IFCWALL('${wallKey(i + 1)}',$,'Wall',$,$,$,$,$,$);`),
  ]);

export const rename = (value: unknown, id = WALL) => ({ ops: [{ op: "set", id, attribute: "Name", value }] });
export const createWall = (globalId: string) => ({ ops: [{ op: "create", type: "IfcWall", globalId }] });
export const exported = (model: LiveModel): string => Buffer.concat(model.state.export()).toString("latin1");

/** A commit's revision, or why it failed. */
export const outcome = (commit: Promise<{ commit: { revision: number } }>): Promise<number | string> =>
  commit.then(
    (landed) => landed.commit.revision,
    (error) => error.problem?.code ?? error.name,
  );

/** The same log, with some calls going through the test. */
export function intercept(log: Log, overrides: Partial<Log>): Log {
  return new Proxy(log, {
    get: (target, name) =>
      overrides[name] ?? (typeof target[name] === "function" ? target[name].bind(target) : target[name]),
  });
}

/** A node that hears of other writers only when it asks. */
export const deaf = (log: Log): Log => intercept(log, { follow: () => () => {} });

/** A real log in a temporary folder, cleared away when the test ends. */
export async function startSite() {
  const dir = await mkdtemp(join(process.env.TEST_DATA ?? tmpdir(), "ifcsync-store-"));
  const stores: Store[] = [];
  const logged: string[] = [];
  const note = (_fields: object, message: string) => void logged.push(message);
  const site = {
    dir,
    logged,
    logger: { info: note, warn: note, error: note },
    log: await openLevelLog(dir),
    async open(log?: Log, options: StoreOptions = {}): Promise<Store> {
      const store = await Store.open(log ?? site.log, { logger: site.logger, ...options });
      stores.push(store);
      return store;
    },
    /** Closes everything, runs `meanwhile`, and opens the log again. */
    async restart(meanwhile?: () => Promise<unknown>): Promise<void> {
      await close();
      await meanwhile?.();
      site.log = await openLevelLog(dir);
    },
  };
  async function close(): Promise<void> {
    for (const store of stores.splice(0)) await store.close();
    await site.log.close();
  }
  onTestFinished(async () => {
    await close();
    await rm(dir, { recursive: true });
  });
  return site;
}

export async function importWalls(store: Store, name = "m"): Promise<LiveModel> {
  await store.importModel({ name, bytes: wallsFile(), author: EDITOR_A });
  return store.model(name);
}
