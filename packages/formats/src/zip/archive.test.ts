import { expect, test } from "vitest";
import { rawZip } from "../../../../test/support/zip.ts";
import { openArchive } from "../index.ts";

const limit = { maxBytes: 1e6 };
const hex = (bytes) => Buffer.from(bytes, "hex");

test.each([
  ["UTF-8", "模型/一层 平面.ifc", "模型/一层 平面.ifc"],
  ["GBK", hex("c4a3d0cd2fc7bd2e696663"), "模型/墙.ifc"],
  ["GBK, one character", hex("c7bd2e696663"), "墙.ifc"],
  ["GBK, with a backslash as a second byte", hex("c4a3d0cd955c2e696663"), "模型昞.ifc"],
  ["UTF-8 with few letters past ASCII", "Łódź 90° Дом.ifc", "Łódź 90° Дом.ifc"],
  ["code page 437", hex("4281726f2e696663"), "Büro.ifc"],
  ["decomposed letters", "Bu\u0308ro.ifc", "Büro.ifc"],
  ["backslashes", ".\\a\\b..ifc", "a/b..ifc"],
])("a name in %s is read", async (_, name, expected) => {
  const litter = ["a/", "__MACOSX/a/._b.ifc", "a/.DS_Store", "Thumbs.db", "a/Icon\r"].map((name) => ({ name }));
  const entries = await openArchive(rawZip(...litter, { name }), limit);
  expect(entries.map((entry) => entry.name)).toEqual([expected]);
});

const content = Buffer.from(`ISO-10303-21;/* a far repeat */${" ".repeat(40_000)}/* a far repeat */`);
/** As 7-Zip packs it. The repeat is further back than Deflate can reach. */
const packed = Buffer.from(
  "5d6xDYAgEADAVb42IYCUTmBl4QQUWBvi/nEAJzB3k9x+HqmWVlpa65aX6HH1GXPcoz+x5ODxeDwej8fj8Xg8Ho/H4/F4PB6Px+PxeDwej8fj8Xg8Ho/H4/F4PB6Px+PxeDwej8fj8Xg8Ho/H4/F4PB6Px+PxeDwej8fj8Xg8Ho/H4/F4PB6Px+PxeDwej8fj8Xg8Ho/H4/F4PB6Px+PxeDwej8fj8Xg8Ho/H4/F4PB6Px+PxeDwej8fj8Xh/8B3FvQ==",
  "base64",
);
const deflate64 = async (changes = {}) =>
  (await openArchive(rawZip({ name: "a/" }, { name: "a/b", content, packed, method: 9, ...changes }), limit))[0];

test("Deflate64 is read", async () => {
  const entry = await deflate64();
  expect(String(await entry.start())).toMatch(/^ISO-10303-21;/);
  expect(content.equals(await entry.read())).toBe(true);
});

test.each([
  ["cut", { packed: packed.subarray(0, 99) }],
  ["larger than it says", { size: 99 }],
  ["noise", { packed: Buffer.alloc(99, 0xff) }],
])("Deflate64 that is %s is refused", async (_, changes) => {
  await expect((await deflate64(changes)).read()).rejects.toMatchObject({ problem: { code: "unreadable-file" } });
});
