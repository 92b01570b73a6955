import { mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { unpack } from "#formats";
import { openLevelLog } from "#log";
import { Store } from "#store";
import { ownPeakMemory } from "./peak-memory.ts";

// One import in a process of its own, so that the peak of memory is that import's. Prints milliseconds and MB.
const folder = await mkdtemp(join(tmpdir(), "ifcsync-bench-"));
const log = await openLevelLog(folder);
const store = await Store.open(log);
try {
  const file = await readFile(process.argv[2]);
  const before = process.memoryUsage.rss() / 1e6;
  const start = performance.now();
  const bytes = await unpack(file, { maxBytes: 2 ** 31 });
  await store.importModel({ name: "bench", bytes, author: { user: "editor-a", application: "ifcsync-bench" } });
  await store.model("bench");
  const milliseconds = performance.now() - start;
  console.log(JSON.stringify({ milliseconds, before, peak: ownPeakMemory() }));
} finally {
  await store.close();
  await log.close();
  await rm(folder, { recursive: true });
}
