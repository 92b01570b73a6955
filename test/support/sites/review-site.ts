import { expect } from "vitest";
import { smallModel } from "../models/small-model.ts";
import type { TestServer } from "../server.ts";

const ROLES = { ana: "editor", ben: "editor", cy: "editor", boss: "manager" };
type User = keyof typeof ROLES | "admin";

export const rename = (id: string, value: string) => ({ op: "set", id, attribute: "Name", value });
export const rate = (id: string, value: string) => ({
  op: "setProperty",
  id,
  pset: "Pset_WallCommon",
  name: "FireRating",
  value,
});

let count = 0;

/** A model in a project of its own, with three editors and a manager. */
export async function reviewSite(server: TestServer, file: Uint8Array = smallModel("IFC4")) {
  const [project, model] = [`site${++count}`, `house${count}`];
  const tokens: Record<string, string> = { admin: server.token };
  const member = (user: string, body: object) =>
    server.call("PUT", `/v1/projects/${project}/members/${user}`, { body });
  await server.call("PUT", `/v1/models/${model}?project=${project}`, { body: file });
  for (const [user, role] of Object.entries(ROLES)) {
    await member(user, { role });
    tokens[user] = (await server.makeToken(user, "member" as never)).token;
  }
  const ask = (user: User, method: string, path: string, body?: unknown) =>
    server.call(method, `/v1/models/${model}${path}`, { token: tokens[user], body });
  /** The body of an answer that must be no refusal. */
  const must = async (...request: Parameters<typeof ask>) => {
    const { status, body } = await ask(...request);
    expect(status, body?.detail).toBeLessThan(300);
    return body;
  };
  const on = (branch: string) => (branch === "main" ? "" : `?branch=${branch}`);
  return {
    model,
    member,
    ask,
    must,
    fork: (name: string) => must("ana", "POST", "/branches", { name }),
    edit: (user: User, branch: string, ...ops: object[]) => must(user, "POST", `/commits${on(branch)}`, { ops }),
    review: (name: string, choices?: object, user: User = "ana") =>
      must(user, choices ? "POST" : "GET", `/branches/${name}/review`, choices),
    merge: (name: string, choices?: object, user: User = "ana") =>
      ask(user, "POST", `/branches/${name}/merge`, choices),
    decide: (user: User, name: string, decision: string, more = {}) =>
      ask(user, "POST", `/branches/${name}/approvals`, { decision, ...more }),
    entity: (key: string, branch = "main") => must("ana", "GET", `/entities/${key}${on(branch)}`),
    async blame(key: string, path: string[], branch = "main") {
      const { fields } = await must("ana", "GET", `/entities/${key}/blame${on(branch)}`);
      return fields.find((field) => field.path.join() === path.join());
    },
  };
}
export type ReviewSite = Awaited<ReturnType<typeof reviewSite>>;
