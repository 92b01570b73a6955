// Module hooks with which Node runs the TypeScript sources. Unlike tsx they add no code that names each closure.
import { readFileSync } from "node:fs";
import { transform } from "esbuild";

const tsconfigRaw = readFileSync(new URL("../tsconfig.json", import.meta.url), "utf8");

export async function load(url, context, nextLoad) {
  if (!url.endsWith(".ts")) return nextLoad(url, context);
  const { code } = await transform(readFileSync(new URL(url), "utf8"), {
    loader: "ts",
    target: `node${process.versions.node}`,
    sourcefile: url,
    sourcemap: "inline",
    sourcesContent: false,
    tsconfigRaw,
  });
  return { format: "module", source: code, shortCircuit: true };
}
