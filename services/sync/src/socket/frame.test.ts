import { inflateRawSync } from "node:zlib";
import { inflateSync } from "fflate";
import { expect, test } from "vitest";
import { Frame } from "./frame.ts";

test("frames that share a beginning each inflate to their own text", () => {
  const start = Array.from({ length: 9000 }, (_, at) => `墙 ${at}`).join();
  const beginning = { plain: Buffer.from(start) };
  for (const end of ["}", "é".repeat(70_000), start]) {
    const frame = new Frame(end, beginning);
    expect(frame.plain.toString()).toBe(start + end);
    expect(inflateRawSync(frame.deflated).toString()).toBe(start + end);
    expect(Buffer.from(inflateSync(frame.deflated)).toString()).toBe(start + end);
  }
});
