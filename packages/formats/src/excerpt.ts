const SHOWN_BYTES = 24;

/** The start of the text at `at`, for a message. What cannot be seen, such as a no-break space, is spelled out. */
export function excerpt(bytes: Uint8Array, at: number): string {
  // As a stream, so that a character cut by the end is left out.
  const text = new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes.subarray(at, at + SHOWN_BYTES), {
    stream: true,
  });
  const code = (mark: string): string => (mark.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0");
  return text.split(/[\r\n]/)[0].replace(/(?![ \t])[\p{C}\p{Z}]/gu, (mark) => `<U+${code(mark)}>`);
}
