// Vitest maps only its own modules in a stack trace. This adds those that Node loaded, which have file URLs.
import { findSourceMap } from "node:module";

const prepare = Error.prepareStackTrace;

function withSourceLines(error: Error, sites: NodeJS.CallSite[]): string {
  return prepare?.(error, sites).replace(/(file:\/\/\S+\.ts):(\d+):(\d+)/g, (place, url, line, column) => {
    const origin = findSourceMap(url)?.findOrigin(Number(line), Number(column));
    return origin && "lineNumber" in origin ? `${url}:${origin.lineNumber}:${origin.columnNumber}` : place;
  });
}

// It runs before each file of a worker.
if (prepare && prepare.name !== withSourceLines.name) Error.prepareStackTrace = withSourceLines;
