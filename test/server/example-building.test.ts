import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { exampleFiles } from "../../examples/building/files.ts";

test.each(exampleFiles())("examples/$file is what its generator writes", (draft) => {
  expect(draft.toString()).toBe(readFileSync(new URL(`../../examples/${draft.file}`, import.meta.url), "utf8"));
});
