import { PassThrough } from "node:stream";
import { setImmediate } from "node:timers/promises";
import { expect, test } from "vitest";
import { download } from "./results.ts";

test("a file that fails before it is read fails its reader, and not the thread", async () => {
  const stream = new PassThrough();
  const file = download(stream, {});
  stream.destroy(new Error("A stored file is missing"));
  await setImmediate();
  await expect(file.next()).rejects.toThrow("A stored file is missing");
});
