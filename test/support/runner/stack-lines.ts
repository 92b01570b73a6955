// Vitest maps only its own modules in a stack trace. This adds those that Node loaded, which have file URLs.
import { existsSync } from "node:fs";
import { SourceMap } from "node:module";
import { sourceMapOf } from "../../../scripts/typescript-hooks.mjs";

const prepare = Error.prepareStackTrace;
const maps = new Map<string, SourceMap>();

function mapOf(url: string): SourceMap {
  if (!maps.has(url)) maps.set(url, new SourceMap(sourceMapOf(url)));
  return maps.get(url);
}

function withSourceLines(error: Error, sites: NodeJS.CallSite[]): string {
  return prepare?.(error, sites).replace(/(file:\/\/\S+\.ts):(\d+):(\d+)/g, (place, url, line, column) => {
    if (!existsSync(new URL(url))) return place;
    const origin = mapOf(url).findOrigin(Number(line), Number(column));
    return "lineNumber" in origin ? `${url}:${origin.lineNumber}:${origin.columnNumber}` : place;
  });
}

// It runs before each file of a worker.
if (prepare && prepare.name !== withSourceLines.name) Error.prepareStackTrace = withSourceLines;
