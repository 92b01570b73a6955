// Bundles the browser editor into a folder, by default dist/web.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { gzip } from "node:zlib";
import { build } from "esbuild";

const root = dirname(dirname(fileURLToPath(import.meta.url)));
const source = join(root, "packages", "web", "src");
const COPIED = [join(source, "index.html"), join(source, "icon.svg")];

async function compile(entry) {
  const { outputFiles } = await build({
    absWorkingDir: root,
    entryPoints: [join(source, entry)],
    outdir: "web",
    bundle: true,
    minify: true,
    write: false,
    format: "esm",
    target: "es2022",
    charset: "utf8",
    conditions: ["ifcsync-source"],
    // Zod would try `new Function`, which the page's policy forbids. Any chunk may be the first to build a schema.
    banner: { js: "globalThis.__zod_globalConfig??={jitless:true};" },
    logLevel: "error",
    splitting: true,
    chunkNames: "chunk-[hash]",
  });
  return outputFiles.map(({ path, contents }) => [basename(path), contents]);
}

export async function bundleEditor(folder) {
  const compiled = await compile("main.tsx");
  // main.css holds the styles of the lazy chunks too.
  const files = [...compiled, ...COPIED.map((path) => [basename(path), readFileSync(path)])].filter(
    ([name]) => !/^chunk-.*\.css$/.test(name),
  );

  // The server sends these to browsers that accept gzip.
  const packed = await Promise.all(files.map(async ([name, bytes]) => [`${name}.gz`, await promisify(gzip)(bytes)]));

  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  for (const [name, contents] of [...files, ...packed]) writeFileSync(join(folder, name), contents);
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await bundleEditor(join(root, "dist", "web"));
