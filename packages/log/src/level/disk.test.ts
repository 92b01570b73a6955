import { randomBytes } from "node:crypto";
import { mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { writeDurably } from "./disk.ts";

test("a file that is flushed in several parts holds its pieces whole and in order", async () => {
  const folder = await mkdtemp(join(tmpdir(), "ifcsync-disk-"));
  onTestFinished(() => rm(folder, { recursive: true }));
  const pieces = [8, 0, 2 ** 24 + 1, 3].map((size) => randomBytes(size));
  await writeDurably(join(folder, "file"), pieces, folder);
  expect((await readFile(join(folder, "file"))).equals(Buffer.concat(pieces))).toBe(true);
});
