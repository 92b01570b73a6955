import { cpSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { openLevelLog } from "#log";
import { recoverLog } from "#store";
import type { Site } from "./site.ts";

/** An interrupted import, and a recovery from a lost record. They come first, since that ends every token and password. */
export async function addMishaps({ server, call }: Site) {
  await call("PUT", "/v1/projects/early");
  const voided = await call("POST", "/v1/projects/early/invitations", { user: "too-early", role: "viewer" });
  await server.store.catalog.record("admin", () => ({ kind: "import-begun", id: "0".repeat(32) }));
  await server.restart();

  const [folder, earlier] = [join(server.data, "log"), join(server.data, "earlier")];
  await server.pause();
  cpSync(folder, earlier, { recursive: true });
  await server.resume();
  await server.makeToken("lost");
  await server.pause();
  rmSync(folder, { recursive: true });
  renameSync(earlier, folder);
  const log = await openLevelLog(server.data);
  await recoverLog(log, { acceptLoss: true }).finally(() => log.close());
  await server.resume();
  return { voidedLink: voided.secret };
}
