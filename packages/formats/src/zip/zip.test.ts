import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { buffer } from "node:stream/consumers";
import { Uint8ArrayReader, Uint8ArrayWriter, ZipWriter } from "@zip.js/zip.js";
import { expect, test } from "vitest";
import { openArchive } from "./archive.ts";
import { zipFiles } from "./zip.ts";

const text = Buffer.from("ISO-10303-21;");
const noise = randomBytes(1 << 18);
const limit = { maxBytes: 1e6 };
/** The version that a reader needs for the first entry. Zip64 asks for 45. */
const versionNeeded = (zip: Buffer): number => zip.readUInt16LE(4);

test("an entry of known size needs no zip64, and one of unknown size reads back", async () => {
  const known = await buffer(zipFiles([{ path: "墙", read: async () => [text] }]));
  const unknown = await buffer(zipFiles([{ path: "墙", read: async () => [text].values() }]));
  expect([known, unknown].map(versionNeeded)).toEqual([20, 45]);
  for (const zip of [known, unknown]) {
    const [entry] = await openArchive(zip, limit);
    expect([entry.name, await entry.read()]).toEqual(["墙", text]);
  }
});

test("a zip64 directory is read, and the start of an entry alone", async () => {
  const writer = new ZipWriter(new Uint8ArrayWriter(), { zip64: true, useWebWorkers: false });
  await writer.add("a", new Uint8ArrayReader(Buffer.concat([noise, noise, noise])));
  const [entry] = await openArchive(await writer.close(), limit);
  expect((await entry.start()).equals(noise.subarray(0, 8192))).toBe(true);
  expect((await entry.read()).length).toBe(3 * noise.length);
});

test("a failure to read an entry fails the stream", async () => {
  const broken = function* () {
    yield text;
    throw new Error("gone");
  };
  await expect(buffer(zipFiles([{ path: "a", read: async () => broken() }]))).rejects.toThrow("gone");
  await expect(buffer(zipFiles([{ path: "a", read: () => Promise.reject(new Error("gone")) }]))).rejects.toThrow(
    "gone",
  );
});

test("downloads that nobody reads hold up no other, and stop when they are dropped", async () => {
  const stalled = Array.from({ length: 3 }, () => {
    let stop = (): void => {};
    const stopped = new Promise<void>((resolve) => {
      stop = resolve;
    });
    const endless = function* () {
      try {
        for (;;) yield noise;
      } finally {
        stop();
      }
    };
    return { stream: zipFiles([{ path: "a", read: async () => endless() }]), stopped };
  });
  await Promise.all(stalled.map(({ stream }) => once(stream, "readable")));
  expect(await openArchive(await buffer(zipFiles([{ path: "b", read: async () => [text] }])), limit)).toHaveLength(1);
  for (const { stream } of stalled) stream.destroy();
  await Promise.all(stalled.map(({ stopped }) => stopped));
});
