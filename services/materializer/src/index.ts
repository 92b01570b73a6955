export { type MaterializerOptions, startMaterializer } from "./materializer.ts";
