import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { TestProject } from "vitest/node";

/** Provides `runFolder`, for what outlasts a test file: a worker is ended without a chance to clean up. */
export function setup(project: TestProject): () => void {
  const folder = mkdtempSync(join(tmpdir(), "ifcsync-run-"));
  project.provide("runFolder", folder);
  return () => rmSync(folder, { recursive: true, force: true });
}
