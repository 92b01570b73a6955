import type { Picture } from "#protocol";

const SIGNATURES = { png: [0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a], jpg: [0xff, 0xd8, 0xff] };

export const PICTURE_MEDIA_TYPES = { png: "image/png", jpg: "image/jpeg" } as const;

/** By its first bytes. */
export function pictureTypeOf(bytes: Uint8Array): Picture["type"] | undefined {
  return (["png", "jpg"] as const).find((type) => SIGNATURES[type].every((byte, place) => bytes[place] === byte));
}
