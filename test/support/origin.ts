/** An export without the header's record of its model and revision, which it must have. */
export function withoutOrigin(file: Uint8Array): Buffer {
  const text = Buffer.from(file).toString("latin1");
  const rest = text.replace(/,'Comment \[ifcsync model \w+ revision \d+\]'/, "");
  if (rest === text) throw new Error("The header records no model and revision");
  return Buffer.from(rest, "latin1");
}
