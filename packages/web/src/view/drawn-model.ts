import type { Signal } from "@preact/signals";
import type { Loader, ModelSource } from "./loader.ts";

export interface ModelLook {
  readonly hidden?: boolean;
  readonly ghost?: boolean;
  /** Any CSS colour. */
  readonly colour?: string;
}

/** One of the models of a view. */
export interface DrawnModel extends ModelSource {
  readonly loader: Loader;
  readonly look: Signal<ModelLook>;
  /** For some elements and their parts. What these say wins over `look`. */
  readonly keyLooks: Signal<ReadonlyMap<string, ModelLook>>;
}
