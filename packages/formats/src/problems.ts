import { isAscii } from "node:buffer";
import type { Charset } from "./charset.ts";
import type { Lines } from "./lines.ts";
import type { Rows } from "./rows.ts";
import type { SyntaxProblem } from "./step-file.ts";
import { type TextFault, unescapeText } from "./text.ts";

export interface Oddities {
  readonly bytes: Buffer;
  readonly lines: Lines;
  readonly rows: Rows;
  readonly charset: Charset;
  /** Pairs of start and end. */
  readonly oddStrings: Uint32Array;
  readonly trailer: number | undefined;
}

const TEXT_FAULTS: Record<TextFault, [rule: string, message: string]> = {
  apostrophe: ["Step.Apostrophe", "An apostrophe in a string is not doubled. It is read as part of the text."],
  backslash: ["Step.Escape", "A backslash in a string is not doubled. It is read as part of the text."],
  "lower-case": ["Step.Escape", "An escape in a string has lower-case hex digits."],
  unclosed: ["Step.Escape", "A \\X2\\ or \\X4\\ escape in a string is not closed with \\X0\\."],
  character: ["Step.Escape", "An escape in a string names no Unicode character. It is read as U+FFFD."],
};

/** What was read leniently, by line. */
export function findProblems({ bytes, lines, rows, charset, oddStrings, trailer }: Oddities): SyntaxProblem[] {
  const problems: SyntaxProblem[] = [];
  const warn = (at: number, rule: string, message: string): void => {
    problems.push({ severity: "warning", rule, line: lines.at(at), instance: rows.idAt(at), message });
  };

  for (let pair = 0; pair < oddStrings.length; pair += 2) {
    const start = oddStrings[pair];
    const written = bytes.subarray(start + 1, oddStrings[pair + 1] - 1);
    if (!isAscii(written)) {
      const advice = "If the text looks wrong, name the encoding when importing.";
      warn(start, "Step.RawText", `A string has characters that are not escaped, read as ${charset.name}. ${advice}`);
    }
    const faults = new Set<TextFault>();
    unescapeText(charset.decode(written), (fault) => faults.add(fault));
    for (const fault of faults) warn(start, ...TEXT_FAULTS[fault]);
  }

  for (const [id, spans] of rows.shadowed) {
    const last = lines.at(rows.starts[rows.rowOf(id)]);
    const message = `#${id} is defined again on line ${last}, and only that definition is used.`;
    for (const { start } of spans) {
      problems.push({ severity: "error", rule: "Step.DuplicateNumber", line: lines.at(start), instance: id, message });
    }
  }

  if (trailer !== undefined)
    warn(trailer, "Step.TrailingText", "Text follows the end marker. It is kept, but not read.");
  return problems.sort((a, b) => a.line - b.line);
}
