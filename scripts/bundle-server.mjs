// Bundles the command line and the model worker into dist/server. Loading their 700 modules one by one takes Node
// over a second, which every command and every new worker would wait for.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const root = dirname(dirname(fileURLToPath(import.meta.url)));
const outdir = join(root, "dist", "server");

/** The packages of many small modules. The last must share our copy of zod. NOTICE names them. */
const BUNDLED =
  /^(zod|yjs|intl-messageformat|@formatjs|y-protocols|lib0|@zip\.js\/zip\.js|fastify-type-provider-zod)(\/|$)/;

/** A module for a table, which is copied beside the bundle. Most threads need one schema's tables, or none. */
function readOnFirstUse(path) {
  const table = JSON.parse(readFileSync(path, "utf8"));
  writeFileSync(join(outdir, basename(path)), JSON.stringify(table));
  const fields = Object.keys(table).map((key) => JSON.stringify(key));
  return `import { readFileSync } from "node:fs";
    let table;
    const read = () => (table ??= JSON.parse(readFileSync(new URL("${basename(path)}", import.meta.url), "utf8")));
    export default { ${fields.map((field) => `get ${field}() { return read()[${field}]; }`)} };`;
}

const plugin = {
  name: "ifcsync",
  setup(bundler) {
    // Without side effects, a package that only unused code imports is not loaded: Level and NATS in a worker.
    bundler.onResolve({ filter: /^[^.#/]/ }, ({ path, kind }) =>
      kind === "entry-point" || BUNDLED.test(path) ? undefined : { path, external: true, sideEffects: false },
    );
    bundler.onLoad({ filter: /\.json$/ }, ({ path }) => ({ contents: readOnFirstUse(path) }));
    // Zod's messages in 60 other languages are a third of it. Ours are translated by our own catalogues.
    bundler.onLoad({ filter: /zod.v4.locales.index\.js$/ }, () => ({
      contents: 'export { default as en } from "./en.js";',
    }));
  },
};

const bundle = (entryPoints) =>
  build({
    absWorkingDir: root,
    entryPoints,
    outdir,
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node20",
    conditions: ["ifcsync-source"],
    plugins: [plugin],
    logLevel: "error",
  });

rmSync(outdir, { recursive: true, force: true });
mkdirSync(outdir, { recursive: true });
await Promise.all([
  bundle({ cli: "packages/cli/src/index.ts", "progress-worker": "packages/cli/src/progress/progress-worker.ts" }),
  bundle({ "model-worker": "packages/store/src/workers/worker.ts" }),
  bundle({ "mesh-worker": "services/geometry/src/meshing/mesh-worker.ts" }),
  bundle({ "geometry-worker": "services/geometry/src/engine-worker.ts" }),
]);
