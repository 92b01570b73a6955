import { availableParallelism, cpus, loadavg } from "node:os";
import type { Comparison, Sample } from "./subject.ts";
import { median } from "./timing.ts";

export function machine(): string {
  const processor = `${availableParallelism()} cores of ${cpus()[0]?.model ?? "an unknown processor"}`;
  return `Node ${process.version} on ${process.platform}, ${processor}, load ${loadavg()[0].toFixed(2)}`;
}

/** The start of a Markdown table. */
export function heading(title: string): string {
  return `\n## ${title}\n\n| Measure | Of | Median (range) | Against | Median (range) | Ratio |\n|---|---|---|---|---|---|`;
}

export function row({ measure, unit = "ms", subject, peer }: Comparison): string {
  const ratio = median(subject.figures) / median(peer.figures);
  return `| ${measure}, ${unit} | ${cells(subject)} | ${cells(peer)} | ${Number.isFinite(ratio) ? ratio.toPrecision(2) : "none"} |`;
}

function cells({ label, figures }: Sample): string {
  const [middle, low, high] = [median(figures), Math.min(...figures), Math.max(...figures)].map((figure) =>
    Number(figure.toPrecision(3)),
  );
  return `${label} | ${middle} (${low}–${high})`;
}
