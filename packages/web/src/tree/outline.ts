import { type Signal, signal } from "@preact/signals";
import type { Client } from "#client";

export type OutlineNode = { key: string; type: string; name: string; parent?: string };
export interface Outline {
  version: Signal<number>;
  ready: Signal<boolean>;
  get(key: string): OutlineNode | undefined;
  children(key: string): readonly OutlineNode[];
  storeys(): { key: string; name: string; elevation: number }[];
  close(): void;
}
export function openOutline(_client: Client, _model: string): Outline {
  return { version: signal(0), ready: signal(false), get: () => undefined, children: () => [], storeys: () => [], close() {} };
}
