import { say } from "#messages/models";
import { resolveKey, viewOf } from "#model";
import { problemError } from "#protocol";
import type { LiveModel } from "../models/live-model.ts";
import { type DocumentHost, HeldDocument } from "./held-document.ts";

/** By instance number. A document is here from its first member until its last has left, or its model ends. */
const held = new WeakMap<LiveModel, Map<number, HeldDocument>>();

export function holdDocument(host: DocumentHost, model: LiveModel, key: string): HeldDocument {
  const { graph, revision } = model.state;
  const instance = resolveKey(graph, key);
  if (instance === undefined) {
    throw problemError("not-found", say("noEntity", { revision, key: JSON.stringify(key) }));
  }
  const view = viewOf(graph, instance);
  if (!view) throw problemError("not-found", say("resourceDocument", { key }));
  const documents = held.get(model) ?? new Map<number, HeldDocument>();
  held.set(model, documents);
  const document =
    documents.get(instance) ?? new HeldDocument(host, model, instance, view, () => documents.delete(instance));
  documents.set(instance, document);
  return document;
}

/** Commits the unsaved typing in the model's open documents. */
export async function flushDocuments(model: LiveModel): Promise<void> {
  await Promise.all(Array.from(held.get(model)?.values() ?? [], (document) => document.flush()));
}
