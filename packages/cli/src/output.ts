/** Controls, line separators, and the marks that reorder text. */
const UNSAFE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;
const PROGRESS_MILLISECONDS = 100;

/** Text from a file or a user must not steer the terminal. The escapes are JSON's, so JSON keeps its meaning. */
export function printable(text: string): string {
  return text.replace(UNSAFE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

export function size(bytes: number): string {
  return bytes < 1e6 ? `${(bytes / 1e3).toFixed(1)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

export function table(rows: readonly string[][]): string[] {
  const cells = rows.map((row) => row.map(printable));
  const widths = cells[0].map((_, column) => cells.reduce((most, row) => Math.max(most, row[column].length), 0));
  return cells.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column]))
      .join("  ")
      .trimEnd(),
  );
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
  private progressAt: number | undefined;

  constructor(readonly json: boolean) {}

  result(value: unknown, lines: readonly string[]): void {
    this.write(process.stdout, this.json ? [JSON.stringify(value)] : lines);
  }

  failure(value: unknown, line: string): void {
    if (this.json) this.result(value, []);
    else this.note(line);
  }

  note(line: string): void {
    this.write(process.stderr, [line]);
  }

  /** Shows on a terminal only, until the next output takes its place. */
  progress(text: string): void {
    if (!process.stderr.isTTY) return;
    process.stderr.write(`\r\x1b[K${printable(text).slice(0, (process.stderr.columns || 80) - 1)}`);
    this.progressAt = performance.now();
  }

  transferred(doing: string, bytes: number, total?: number): void {
    if (this.progressAt !== undefined && performance.now() - this.progressAt < PROGRESS_MILLISECONDS) return;
    this.progress(`${doing}: ${size(bytes)}${total ? ` of ${size(total)}` : ""}`);
  }

  private write(stream: NodeJS.WriteStream, lines: readonly string[]): void {
    if (this.progressAt !== undefined) process.stderr.write("\r\x1b[K");
    this.progressAt = undefined;
    stream.write(lines.map((line) => `${printable(line)}\n`).join(""));
  }
}
