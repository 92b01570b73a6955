export { startPublisher } from "./events/publisher.ts";
export { type MaterializerOptions, startMaterializer } from "./materializer.ts";
