#!/usr/bin/env node
import { existsSync } from "node:fs";

const entry = new URL("../dist/server/cli.js", import.meta.url);
if (existsSync(entry)) {
  const { main } = await import(entry.href);
  process.exitCode = await main(process.argv.slice(2));
} else {
  console.error("ifcsync is not built yet. Run `npm ci && npm run build` in its folder.");
  process.exitCode = 2;
}
