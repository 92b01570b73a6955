import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { TestProject } from "vitest/node";

/** Provides `runFolder`, for what outlasts a test file: a worker is ended without a chance to clean up. */
export function setup(project: TestProject): () => void {
  // Every process of the run inherits these, so a command speaks English whatever the developer's settings.
  process.env.LC_MESSAGES = "C";
  delete process.env.LC_ALL;
  delete process.env.IFCSYNC_LANGUAGE;
  const folder = mkdtempSync(join(tmpdir(), "ifcsync-run-"));
  project.provide("runFolder", folder);
  return () => rmSync(folder, { recursive: true, force: true });
}
