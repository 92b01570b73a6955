import { buffer } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { exampleBuilding } from "../../../../test/support/models/building.ts";
import { rawZip } from "../../../../test/support/zip.ts";
import { unpack, zipModel } from "../index.ts";

const model = exampleBuilding();
const limit = { maxBytes: model.length };
const DIRECTORY_ENTRY = Buffer.from("PK\x01\x02", "latin1");

async function zip(...names) {
  return rawZip(...names.map((name) => ({ name, content: /house\.ifc$/i.test(name) ? model : undefined })));
}

/** An archive with one field of its directory entry overwritten. */
async function altered(offset, value) {
  const archive = await zip("house.ifc");
  archive.writeUInt16LE(value, archive.lastIndexOf(DIRECTORY_ENTRY) + offset);
  return archive;
}

test.each([
  ["plain", async () => model],
  ["gzip", async () => gzipSync(model)],
  ["zip", () => zip("house.ifc")],
  ["zip with other files", () => zip("a/", "a/HOUSE.IFC", "__MACOSX/a/._HOUSE.IFC", "brick.png")],
  ["our own zip", () => buffer(zipModel("../墙", [model.subarray(0, 9), model.subarray(9)]))],
])("%s unpacks up to the limit and no further", async (_, make) => {
  const packed = await make();
  expect(model.equals(await unpack(packed, limit))).toBe(true);
  await expect(unpack(packed, { maxBytes: model.length - 1 })).rejects.toMatchObject({
    problem: { code: "too-large" },
  });
});

test.each([
  ["no model", () => zip("a.png", "b.txt"), /no IFC model \(a\.png, b\.txt\)/],
  ["nothing", () => zip(), /empty/],
  ["two models", () => zip("a.ifc", "b.ifc"), /2 models \(a\.ifc, b\.ifc\)/],
  ["a password", () => altered(8, 1), /encrypted/],
  ["LZMA", () => altered(10, 14), /compressed with LZMA/],
  ["a wrong checksum", () => altered(16, 0), /damaged.*checksum/],
  ["an understated size", () => altered(26, 0), /damaged.*too many bytes/],
  ["a cut zip", async () => (await zip("house.ifc")).subarray(0, 999), /zip file is damaged or truncated/],
  ["a cut gzip", async () => gzipSync(model).subarray(0, 999), /gzip file is damaged or truncated/],
])("an archive with %s is refused", async (_, make, cause) => {
  await expect(unpack(await make(), limit)).rejects.toMatchObject({
    problem: { code: "unreadable-file", detail: expect.stringMatching(cause) },
  });
});

test("a zip's bytes depend on the content alone", async () => {
  const pieces = new Array(40).fill(model);
  const whole = Buffer.concat(pieces);
  const zipped = await buffer(zipModel("house", pieces));
  expect(zipped.equals(await buffer(zipModel("house", [whole])))).toBe(true);
  expect(whole.equals(await unpack(zipped, { maxBytes: whole.length }))).toBe(true);
  // Midnight of 2 January 1980, as DOS time and date.
  expect([zipped.readUInt16LE(10), zipped.readUInt16LE(12)]).toEqual([0, 0x22]);
});
