// Module hooks with which Node runs the TypeScript sources. Unlike tsx they add no code that names each closure.
// They add no source maps either, which take longer to load than the code: a test's stack trace asks for those it needs.
import { readFileSync } from "node:fs";
import { transform, transformSync } from "esbuild";

const options = {
  loader: "ts",
  target: `node${process.versions.node}`,
  tsconfigRaw: readFileSync(new URL("../tsconfig.json", import.meta.url), "utf8"),
};

export async function load(url, context, nextLoad) {
  if (!url.endsWith(".ts")) return nextLoad(url, context);
  const { code } = await transform(readFileSync(new URL(url), "utf8"), { ...options, sourcefile: url });
  return { format: "module", source: code, shortCircuit: true };
}

/** The source map of what `load` gives for a file URL. */
export function sourceMapOf(url) {
  const wanted = { ...options, sourcefile: url, sourcemap: "external", sourcesContent: false };
  return JSON.parse(transformSync(readFileSync(new URL(url), "utf8"), wanted).map);
}
