import { readFileSync } from "node:fs";
import { BaseSequencer, type TestSpecification } from "vitest/node";

/** A file's text tells how long it may take. Each kind is spread over the first `share` of the run. */
const KINDS = [
  { sign: /startNats\(\{ size|support\/(python|checkout)\.ts|\.\/run\.ts|playWeek|timeout: [1-9]\d\d_000/, share: 0.4 },
  { sign: /support\/(nats|nodes|browser|cli|clients)\.ts/, share: 0.7 },
  { sign: /support\/(server|store|runner\/seeds)\.ts|"typescript"|\.\/public-api\.ts/, share: 0.8 },
  { sign: /^/, share: 1 },
];

/**
 * Without times of an earlier run, vitest starts the largest files first, and a short file that takes a minute would
 * run alone at the end. The slow files mostly wait, so others run between them to keep the processor busy.
 */
export class SlowFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const sorted = (await super.sort(files)).map((file) => {
      const text = readFileSync(file.moduleId, "utf8");
      return { file, kind: KINDS.find(({ sign }) => sign.test(text)) };
    });
    return KINDS.flatMap((kind) =>
      sorted
        .filter((each) => each.kind === kind)
        .map(({ file }, at, { length }) => ({ file, place: (at / length) * kind.share })),
    )
      .sort((a, b) => a.place - b.place)
      .map(({ file }) => file);
  }
}
