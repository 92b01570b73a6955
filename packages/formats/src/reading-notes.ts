import { say } from "#messages/reading";
import { isDraftSchema } from "#schema";
import type { StepFile } from "./step/step-file.ts";

/** What was assumed in order to read a file. */
export interface ReadingNotes {
  /** With `textSample`, of a file that has raw 8-bit text. */
  readonly encoding?: string;
  readonly textSample?: string;
  /** The file's own name for its schema, where it is read under another. */
  readonly fileSchema?: string;
}

export function readingNotes(file: StepFile): ReadingNotes {
  const textSample = file.rawTextSample();
  return {
    ...(textSample !== undefined && { encoding: file.encoding, textSample }),
    ...(isDraftSchema(file.schemaName) && { fileSchema: file.schemaName }),
  };
}

export function describeReading({ encoding, textSample, fileSchema }: ReadingNotes): string[] {
  return [
    ...(encoding ? [say("readAs", { encoding, sample: JSON.stringify(textSample) })] : []),
    ...(fileSchema ? [draftSchemaWarning(fileSchema)] : []),
  ];
}

export function draftSchemaWarning(fileSchema: string): string {
  return say("nearestSchema", { fileSchema });
}
