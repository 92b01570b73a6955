import { type Signal, signal } from "@preact/signals";
import type { Viewer } from "./viewer.ts";

/** The page's 3D view, while it has one. */
export const openViewer: Signal<Viewer | undefined> = signal();
