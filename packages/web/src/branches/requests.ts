import type { Branch, Policy } from "#protocol";
import { api, modelPath, request } from "../app/api.ts";

/** A branch's commits and approvals do not come over the model's socket, so they are asked for this often. */
export const POLL_MS = 2000;

export const branchPath = (model: string, name: string): string =>
  `${modelPath(model)}/branches/${encodeURIComponent(name)}`;

/** Newest first. It is read in the background, and so does not show as work under way. */
export async function listBranches(model: string, state: "open" | "all"): Promise<Branch[]> {
  const response = await request("GET", `${modelPath(model)}/branches`, { query: { state } });
  return ((await response.json()) as { branches: Branch[] }).branches;
}

export const readPolicy = (model: string): Promise<Policy> => api("GET", `${modelPath(model)}/policy`);
