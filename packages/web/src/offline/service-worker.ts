/** Defined by scripts/bundle.mjs, which builds this file as `service-worker.js` beside index.html. */
declare const BUNDLE: { readonly version: string; readonly files: readonly string[] };
