import type { TestServer } from "./server.ts";
import { rate } from "./sites/review-site.ts";

export const OWNERS = [
  { fields: ["*.FireRating", "classification"], keep: "model" },
  { fields: ["geometry", "existence"], keep: "file" },
];

export { rate };

let count = 0;

/** A model whose imported file is of the source "revit". */
export async function sourcedModel(server: TestServer, file: string, policy?: object) {
  const name = `sourced${++count}`;
  const path = `/v1/models/${name}`;
  const call = (method: string, rest: string, body?: unknown, token?: string) =>
    server.call(method, path + rest, { body, token });
  const succeed = async (method: string, rest: string, body?: unknown) => {
    const answer = await call(method, rest, body);
    if (answer.status >= 300) throw new Error(`${method} ${rest} answered ${answer.status}: ${answer.bytes}`);
    return answer.body;
  };
  const on = (branch?: string) => (branch ? `?branch=${branch}` : "");
  const { id } = await succeed("PUT", "?source=revit", file);
  if (policy) await succeed("PUT", "/policy", policy);
  const entity = async (key: string, branch?: string) => {
    const { status, body } = await call("GET", `/entities/${encodeURIComponent(key)}${on(branch)}`);
    return status === 404 ? undefined : body;
  };
  return {
    id,
    name,
    call,
    succeed,
    entity,
    push: (body: string, query = "", token?: string) => call("POST", `/pushes?source=revit&${query}`, body, token),
    edit: (ops: unknown[], branch?: string) => succeed("POST", `/commits${on(branch)}`, { ops }),
    rating: async (key: string, branch?: string) => (await entity(key, branch)).properties.Pset_WallCommon?.FireRating,
    review: (branch: string) => succeed("GET", `/branches/${branch}/review`),
    merge: (branch: string, body = {}) => succeed("POST", `/branches/${branch}/merge`, body),
    differences: async () => (await succeed("GET", "/sources/revit/differences")).changes,
  };
}
