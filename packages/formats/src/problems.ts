import { isAscii } from "node:buffer";
import { say } from "#messages/reading";
import type { Charset } from "./charset.ts";
import type { Lines } from "./step/lines.ts";
import type { Rows } from "./step/rows.ts";
import type { SyntaxProblem } from "./step/step-file.ts";
import { type TextFault, unescapeText } from "./text.ts";

export interface LenientlyRead {
  readonly bytes: Buffer;
  readonly lines: Lines;
  readonly rows: Rows;
  readonly charset: Charset;
  /** Pairs of start and end. */
  readonly oddStrings: Uint32Array;
  readonly trailer: number | undefined;
}

const TEXT_FAULTS: Record<TextFault, [rule: string, message: string]> = {
  apostrophe: ["Step.Apostrophe", say("loneApostrophe")],
  backslash: ["Step.Escape", say("loneBackslash")],
  "lower-case": ["Step.Escape", say("lowerCaseEscape")],
  unclosed: ["Step.Escape", say("openEscape")],
  character: ["Step.Escape", say("noCharacter")],
};

/** What was read leniently, by line. */
export function findProblems({ bytes, lines, rows, charset, oddStrings, trailer }: LenientlyRead): SyntaxProblem[] {
  const problems: SyntaxProblem[] = [];
  const warn = (at: number, rule: string, message: string): void => {
    problems.push({ severity: "warning", rule, line: lines.at(at), instance: rows.idAt(at), message });
  };

  for (let pair = 0; pair < oddStrings.length; pair += 2) {
    const start = oddStrings[pair];
    const written = bytes.subarray(start + 1, oddStrings[pair + 1] - 1);
    if (!isAscii(written)) {
      const advice = say("nameEncoding");
      warn(start, "Step.RawText", say("unescaped", { name: charset.name, Advice: advice }));
    }
    const faults = new Set<TextFault>();
    unescapeText(charset.decode(written), (fault) => faults.add(fault));
    for (const fault of faults) warn(start, ...TEXT_FAULTS[fault]);
  }

  for (const [id, spans] of rows.shadowed) {
    const last = lines.at(rows.starts[rows.rowOf(id)]);
    const message = say("definedAgain", { id, line: last });
    for (const { start } of spans) {
      problems.push({ severity: "error", rule: "Step.DuplicateNumber", line: lines.at(start), instance: id, message });
    }
  }

  if (trailer !== undefined) warn(trailer, "Step.TrailingText", say("afterEnd"));
  return problems.sort((a, b) => a.line - b.line);
}
