import { rawZip } from "../zip.ts";
import { smallModel } from "./small-model.ts";

export const RUSSIAN = "Наружная стена первого этажа";
export const JAPANESE = "一階の外壁 鉄筋コンクリート";

/** Node encodes only UTF-8, so each character's one or two bytes are searched for. */
export function rawBytes(text: string, encoding: string): Buffer {
  if (encoding === "utf-8") return Buffer.from(text);
  const decoder = new TextDecoder(encoding);
  const found = new Map<string, number[]>();
  for (let code = 0x20; code <= 0xffff; code = code === 0xff ? 0x8100 : code + 1) {
    const bytes = code > 0xff ? [code >> 8, code & 0xff] : [code];
    const character = decoder.decode(Uint8Array.from(bytes));
    if (!found.has(character)) found.set(character, bytes);
  }
  return Buffer.from([...text].flatMap((character) => found.get(character) ?? []));
}

/** The small model, with the name of wall A not escaped. */
export function withRawName(name: string, encoding: string): Buffer {
  const raw = rawBytes(name, encoding).toString("latin1");
  return Buffer.from(String(smallModel("IFC4")).replace("'A'", `'${raw}'`), "latin1");
}

export function zipOf(files: Record<string, string | Uint8Array>): Buffer {
  return rawZip(...Object.entries(files).map(([name, content]) => ({ name, content: Buffer.from(content) })));
}
