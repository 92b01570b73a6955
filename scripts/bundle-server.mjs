// Bundles the command line and the model worker into dist/server. Loading their 700 modules one by one takes Node
// over a second, which every command and every new worker would wait for.
import { readFileSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const root = dirname(dirname(fileURLToPath(import.meta.url)));
const outdir = join(root, "dist", "server");

/** The packages of many small modules. The last must share our copy of zod. NOTICE names them. */
const BUNDLED =
  /^(zod|yjs|intl-messageformat|@formatjs|y-protocols|lib0|@zip\.js\/zip\.js|fastify-type-provider-zod)(\/|$)/;

const plugin = {
  name: "ifcsync",
  setup(bundler) {
    // Without side effects, a package that only unused code imports is not loaded: Level and NATS in a worker.
    bundler.onResolve({ filter: /^[^.#/]/ }, ({ path, kind }) =>
      kind === "entry-point" || BUNDLED.test(path) ? undefined : { path, external: true, sideEffects: false },
    );
    // V8 reads JSON faster than the same table as code.
    bundler.onLoad({ filter: /\.json$/ }, ({ path }) => ({
      contents: `export default JSON.parse(${JSON.stringify(JSON.stringify(JSON.parse(readFileSync(path, "utf8"))))});`,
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
await Promise.all([
  bundle({ cli: "packages/cli/src/index.ts", "progress-worker": "packages/cli/src/progress/progress-worker.ts" }),
  bundle({ "model-worker": "packages/store/src/workers/worker.ts" }),
  bundle({ "mesh-worker": "services/geometry/src/meshing/mesh-worker.ts" }),
  bundle({ "geometry-worker": "services/geometry/src/engine-worker.ts" }),
]);
