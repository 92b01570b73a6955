import { readFileSync } from "node:fs";
import { BaseSequencer, type TestSpecification } from "vitest/node";

const STARTS_OTHERS = /support\/(nats|nodes|python|checkout|browser|cli|clients)\.ts|\.\/run\.ts/;

/**
 * Without times of an earlier run, vitest starts the largest files first, and a short file that takes a minute would
 * run alone at the end. The slow ones are those that start other processes or clients.
 */
export class SlowFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const sorted = await super.sort(files);
    const slow = new Set(sorted.filter(({ moduleId }) => STARTS_OTHERS.test(readFileSync(moduleId, "utf8"))));
    return [...new Set([...slow, ...sorted])];
  }
}
