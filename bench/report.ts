import { availableParallelism, cpus, loadavg } from "node:os";
import type { Comparison, Sample } from "./subject.ts";
import { median } from "./timing.ts";

export function machine(): string {
  const processor = `${availableParallelism()} cores of ${cpus()[0]?.model ?? "an unknown processor"}`;
  return `Node ${process.version} on ${process.platform}, ${processor}, load ${loadavg()[0].toFixed(2)}`;
}

/** The start of a Markdown table. */
export function heading(title: string): string {
  return `\n## ${title}\n\n| Measure | Of | Median ms (range) | Against | Median ms (range) | Ratio |\n|---|---|---|---|---|---|`;
}

export function row({ measure, subject, peer }: Comparison): string {
  const ratio = median(subject.milliseconds) / median(peer.milliseconds);
  return `| ${measure} | ${cells(subject)} | ${cells(peer)} | ${ratio.toPrecision(2)} |`;
}

function cells({ label, milliseconds }: Sample): string {
  const [middle, low, high] = [median(milliseconds), Math.min(...milliseconds), Math.max(...milliseconds)].map(
    (figure) => Number(figure.toPrecision(3)),
  );
  return `${label} | ${middle} (${low}–${high})`;
}
