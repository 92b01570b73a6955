const ALPHABET = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$";
const WELL_FORMED = /^[0-3][0-9A-Za-z_$]{21}$/;

export function isGlobalId(text: unknown): text is string {
  return typeof text === "string" && WELL_FORMED.test(text);
}

/** A version 4 UUID in IFC's 22 characters. */
export function newGlobalId(random: (bytes: number) => Uint8Array): string {
  const bytes = new Uint8Array(random(16));
  bytes[6] = (bytes[6] & 0x0f) | 0x40;
  bytes[8] = (bytes[8] & 0x3f) | 0x80;
  const digits = [ALPHABET[bytes[0] >> 6], ALPHABET[bytes[0] & 63]];
  for (let at = 1; at < 16; at += 3) {
    const bits = (bytes[at] << 16) | (bytes[at + 1] << 8) | bytes[at + 2];
    for (let shift = 18; shift >= 0; shift -= 6) digits.push(ALPHABET[(bits >> shift) & 63]);
  }
  return digits.join("");
}

/** The key of an entity whose GlobalId is malformed, or was taken by another. */
export const ownKey = (id: number): string => `~${id}`;
