export interface BenchModel {
  readonly name: string;
  /** Unpacked. */
  readonly bytes: Uint8Array;
}

export interface Sample {
  readonly label: string;
  readonly figures: readonly number[];
}

/** One measure of two things that were timed in turns. The ratio is the subject's median over the peer's. */
export interface Comparison {
  readonly measure: string;
  /** Milliseconds, unless given. */
  readonly unit?: string;
  readonly subject: Sample;
  readonly peer: Sample;
}

export interface Subject {
  /** What `--subject` takes. */
  readonly name: string;
  readonly title: string;
  run(models: readonly BenchModel[], runs: number): AsyncIterable<Comparison>;
}
