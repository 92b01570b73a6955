import { crc32, inflateSync } from "node:zlib";
import { expect } from "vitest";

/** Reads the PNGs that the server draws: true colour, without filters. */
export function readPng(png: Uint8Array | undefined) {
  const bytes = Buffer.from(png ?? []);
  expect(bytes.toString("latin1", 0, 8)).toBe("\x89PNG\r\n\x1a\n");
  const chunks = new Map<string, Buffer>();
  for (let at = 8; at < bytes.length; at += bytes.readUInt32BE(at) + 12) {
    const end = at + 8 + bytes.readUInt32BE(at);
    expect(bytes.readUInt32BE(end)).toBe(crc32(bytes.subarray(at + 4, end)));
    chunks.set(bytes.toString("latin1", at + 4, at + 8), bytes.subarray(at + 8, end));
  }
  expect([...chunks.keys()]).toEqual(["IHDR", "IDAT", "IEND"]);
  const [width, height] = [bytes.readUInt32BE(16), bytes.readUInt32BE(20)];
  const rows = inflateSync(chunks.get("IDAT") ?? "");
  expect(rows.length).toBe((width * 3 + 1) * height);

  /** The share of the picture that some pixels fill, and the box around them. */
  const area = (wanted: (red: number, green: number, blue: number) => boolean) => {
    let [count, left, right, top, bottom] = [0, width, -1, height, -1];
    for (let y = 0; y < height; y++) {
      for (let x = 0, at = y * (width * 3 + 1) + 1; x < width; x++, at += 3) {
        if (!wanted(rows[at], rows[at + 1], rows[at + 2])) continue;
        count++;
        left = Math.min(left, x);
        right = Math.max(right, x);
        top = Math.min(top, y);
        bottom = y;
      }
    }
    return { share: count / width / height, left, right, top, bottom };
  };
  return {
    width,
    height,
    area,
    /** In plain sight. */
    marked: area((red, green, blue) => red > 2 * green && green > 2 * blue),
    shiningThrough: area((red, green, blue) => red > green + 30 && green > blue && green < 2 * blue),
    drawn: area((red, green, blue) => red !== 246 || green !== 248 || blue !== 251),
  };
}
