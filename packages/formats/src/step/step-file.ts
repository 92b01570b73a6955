import type { Value } from "./value.ts";

/**
 * The bytes of a STEP file, which never change, and an index over them. A row is an instance's position in the
 * file. Where a number is defined twice, only the last definition has a row.
 */
export interface StepFile {
  readonly bytes: Uint8Array;
  /** The first name in FILE_SCHEMA, as written, and the line it is on. */
  readonly schemaName: string;
  readonly schemaLine: number;
  readonly header: readonly HeaderEntity[];
  /** What raw 8-bit text is read as: given or guessed. Reading again with this value gives the same text. */
  readonly encoding: string;
  /** The strings that have raw 8-bit text, as written between their apostrophes. */
  rawStrings(): Iterable<Uint8Array>;
  /** The start of the first of those, as it reads. */
  rawTextSample(): string | undefined;
  /** What was read leniently. */
  problems(): readonly SyntaxProblem[];

  readonly count: number;
  /** The highest number that is defined or referred to. */
  readonly maxId: number;
  /** By row. */
  readonly ids: Uint32Array;
  /** The distinct class keywords, in capitals, and for each row its position among them. */
  readonly keywords: readonly string[];
  readonly keywordOf: Uint16Array;
  /** -1 for a number that the file does not define. */
  rowOf(id: number): number;
  lineOf(row: number): number;
  /** Decodes afresh on each call, and never throws: what cannot be read is `Raw`. */
  args(row: number): Value[];
  /** The first argument when it is a string, without decoding the rest. */
  firstString(row: number): string | undefined;
  /** Its `textHash`, mostly without making the string. */
  firstStringHash(row: number): number | undefined;

  /**
   * Who refers to a row: positions `edgeStart[row]` up to `edgeStart[row + 1]` of `edgeSource` (an instance
   * number) and `edgeAttribute` (an argument index, at most 255). In file order, each pair once.
   */
  readonly edgeStart: Uint32Array;
  readonly edgeSource: Uint32Array;
  readonly edgeAttribute: Uint8Array;

  /** An instance's text up to its `;`, with some arguments replaced and the others byte for byte as they were. */
  splice(row: number, replacements: ReadonlyMap<number, Value>): Uint8Array;
  /**
   * The whole file, in pieces that mostly share memory with `bytes`. `edits` maps a number to its new text, or to
   * null to leave it out. Numbers that the file lacks go at the end of its data, in ascending order.
   */
  write(edits: ReadonlyMap<number, Uint8Array | null>): Uint8Array[];
}

export interface HeaderEntity {
  readonly keyword: string;
  readonly args: Value[];
  readonly line: number;
  /** The offset of its keyword in `bytes`, and where each argument starts and ends, in turn. */
  readonly start: number;
  readonly bounds: readonly number[];
}

export interface SyntaxProblem {
  readonly severity: "error" | "warning";
  /** Such as `Step.RawText`. */
  readonly rule: string;
  readonly line: number;
  readonly instance: number | null;
  readonly message: string;
}
