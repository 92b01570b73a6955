import type { SourceMapPayload } from "node:module";

export function sourceMapOf(url: string): SourceMapPayload;
