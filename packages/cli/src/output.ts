import { ProgressLine } from "./progress/progress-line.ts";
import { t } from "./texts/usage.ts";

/** Controls, line separators, and the marks that reorder text. */
const UNSAFE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

/** Text from a file or a user must not steer the terminal. The escapes are JSON's, so JSON keeps its meaning. */
export function printable(text: string): string {
  return text.replace(UNSAFE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

export function size(bytes: number): string {
  return bytes < 1e6 ? `${(bytes / 1e3).toFixed(1)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

/** How many items of one kind a report lists. */
export const mostShown = (all: unknown): number => (all ? Number.POSITIVE_INFINITY : 50);

export function some<Item>(items: readonly Item[], most: number, describe: (item: Item) => string[]): string[] {
  const rest = items.length > most ? [t("more", { n: items.length - most })] : [];
  return [...items.slice(0, most).flatMap((item) => describe(item)), ...rest];
}

/** Results go to stdout, as lines or as one line of JSON. Everything else goes to stderr. */
export class Output {
  /** Resolves when no one reads the results any more, as after `| head`. That is no failure. */
  readonly unread = new Promise<void>((resolve) => {
    process.stdout.on("error", (error: NodeJS.ErrnoException) => {
      if (error.code !== "EPIPE") throw error;
      resolve();
    });
  });
  private readonly progressLine = process.stderr.isTTY && process.env.TERM !== "dumb" ? new ProgressLine() : undefined;

  constructor(readonly json: boolean) {}

  result(value: unknown, lines: readonly string[]): void {
    this.endProgress();
    write(process.stdout, this.json ? [JSON.stringify(value)] : lines);
  }

  failure(value: unknown, line: string): void {
    this.endProgress();
    if (this.json) this.result(value, []);
    else this.note(line);
  }

  note(line: string): void {
    if (this.progressLine) this.progressLine.interrupt(() => write(process.stderr, [line]));
    else write(process.stderr, [line]);
  }

  /** What is being done. It shows on a terminal only, from the first second on, and until a result or a failure. */
  progress(text: string): void {
    this.progressLine?.show(printable(text));
  }

  transferred(doing: string, bytes: number, total?: number): void {
    this.progressLine?.show(`${printable(doing)}: ${size(bytes)}${total ? t("ofTotal", { total: size(total) }) : ""}`);
  }

  endProgress(): void {
    this.progressLine?.end();
  }
}

function write(stream: NodeJS.WriteStream, lines: readonly string[]): void {
  stream.write(lines.map((line) => `${printable(line)}\n`).join(""));
}
