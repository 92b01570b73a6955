import type { FastifyRequest } from "fastify";
import { say } from "#messages/projects";
import { problemError } from "#protocol";
import { nameKey, noSuchModel, type ServiceStore, visibleMilestones } from "#store";

/**
 * A client reads a model only as a published milestone pins it. `at` names the milestone or that revision, and is
 * replaced by the number, so that nothing later can give it another meaning.
 */
export async function holdToPublished(store: ServiceStore, request: FastifyRequest): Promise<void> {
  const { principal, model } = request;
  if (principal.role !== "client" || principal.project === undefined || !model) return;
  const asked = (request.method === "POST" ? request.body : request.query) as { at?: string | number; since?: unknown };
  const state = await store.projects.read(principal.project);
  const at = nameKey(String(asked.at));
  const published = visibleMilestones(state, principal.role)
    .map(({ name, pins }) => ({ name, revision: pins[model.id]?.revision }))
    .filter(({ revision }) => revision !== undefined);
  const pin = published.find(({ name, revision }) => nameKey(name) === at || String(revision) === at);
  if (published.length === 0 || (!pin && asked.at !== undefined && state.milestones.find(at)?.state === "published")) {
    throw noSuchModel((request.params as { model: string }).model);
  }
  if (asked.at === undefined || asked.since !== undefined || !pin) {
    throw problemError("forbidden", say("clientNoSince"));
  }
  asked.at = typeof asked.at === "number" ? pin.revision : String(pin.revision);
}
