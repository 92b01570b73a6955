import { readdirSync, readFileSync, rmSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const BLOCK = 32 * 1024;
const HEADER = 7;

export const filesIn = (folder: string): string[] =>
  readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((path) => statSync(join(folder, path)).isFile())
    .sort();

export const journalIn = (data: string): string =>
  join(data, "log", filesIn(join(data, "log")).findLast((name) => name.endsWith(".log")) ?? "");

export function flipBit(path: string, at: number, bit = 0): void {
  const bytes = readFileSync(path);
  bytes[at] ^= 1 << bit;
  writeFileSync(path, bytes);
}

/** Where each part of a record starts, in one of LevelDB's journals or its manifest. */
export function recordStarts(bytes: Buffer): number[] {
  const starts: number[] = [];
  for (let at = 0; at + HEADER <= bytes.length; ) {
    starts.push(at);
    at += HEADER + bytes.readUInt16LE(at + 4);
    if (BLOCK - (at % BLOCK) < HEADER) at += BLOCK - (at % BLOCK);
  }
  return starts;
}

export const HARMS = ["flip", "flip a header", "zero", "remove", "truncate", "truncate between records"] as const;

/** Harms one file, and says where. */
export function harm(path: string, kind: (typeof HARMS)[number], next: () => number): string {
  const bytes = readFileSync(path);
  const below = (limit: number) => Math.floor(next() * limit);
  const starts = /\.log$|MANIFEST/.test(path) ? recordStarts(bytes) : [];
  const start = starts[below(starts.length)];
  // A table has its index and footer at its end.
  const nearEnd = Math.max(0, bytes.length - 1 - below(200));
  const header = start === undefined ? nearEnd : start + below(HEADER);
  const at = { "flip a header": header, "truncate between records": start ?? nearEnd }[kind] ?? below(bytes.length);
  if (kind === "remove") rmSync(path);
  else if (kind === "zero") writeFileSync(path, bytes.fill(0, at, Math.min(at + 512, bytes.length)));
  else if (kind.startsWith("flip")) flipBit(path, at, below(8));
  else truncateSync(path, at);
  return `${kind} ${path} at ${at} of ${bytes.length}`;
}
