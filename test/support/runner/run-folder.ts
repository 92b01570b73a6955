import { existsSync, mkdtempSync, rmSync, statfsSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { TestProject } from "vitest/node";

const MEMORY = "/dev/shm";
const ROOM_BYTES = 4e9;

/** Servers wait for the disk at every write, unless it is memory. A container may have only 64 MB there. */
function quickestPlace(): string {
  if (!existsSync(MEMORY)) return tmpdir();
  const { bavail, bsize } = statfsSync(MEMORY);
  return bavail * bsize > ROOM_BYTES ? MEMORY : tmpdir();
}

/**
 * Provides `runFolder`, for what outlasts a test file: a worker is ended without a chance to clean up.
 * The product's test servers keep their data in it too.
 */
export function setup(project: TestProject): () => void {
  // Every process of the run inherits these, so a command speaks English whatever the developer's settings.
  process.env.LC_MESSAGES = "C";
  delete process.env.LC_ALL;
  delete process.env.IFCSYNC_LANGUAGE;
  const isProduct = project.name === "product";
  const folder = mkdtempSync(join(isProduct ? quickestPlace() : tmpdir(), "ifcsync-run-"));
  project.provide("runFolder", folder);
  if (isProduct) process.env.TEST_DATA = folder;
  return () => rmSync(folder, { recursive: true, force: true });
}
