export const streamKey = (stream: string): string => `stream/${stream}`;
/** Holds, as a sentence, what a salvage found missing of the stream. */
export const lossKey = (stream: string): string => `loss/${stream}`;
export const entryKey = (stream: string, position: number): string =>
  `entry/${stream}/${String(position).padStart(16, "0")}`;
/** "0" follows "/". */
export const under = (prefix: string): { gt: string; lt: string } => ({ gt: `${prefix}/`, lt: `${prefix}0` });

/** Every key of an entry that occurs in the text. */
export function entryKeysIn(text: string): { stream: string; position: number }[] {
  const matches = [...text.matchAll(/entry\/([a-z0-9-]+)\/(\d{16})/g)];
  return matches.map(([, stream, position]) => ({ stream, position: Number(position) }));
}
