import type { TestServer } from "../../support/server.ts";

export const HOUSE = "/v1/models/house";
export const ANNEX = "/v1/models/annex";
export const QUAY = "/v1/projects/quay";
export const PASSWORD = "the password of a fixture";

export const set = (id: string, attribute: string, value: unknown) => [{ op: "set", id, attribute, value }];

/** The server that is being filled. */
export class Site {
  /** The paths whose answers are frozen with it. */
  readonly reads: string[] = [];

  constructor(readonly server: TestServer) {}

  /** Resolves with the answer's JSON, or else its bytes, and throws at a refusal. */
  readonly call = async (method: string, path: string, body?: unknown, token?: string | null) => {
    const answer = await this.server.call(method, path, { body, token });
    if (answer.status >= 300) throw new Error(`${method} ${path} answered ${answer.status}: ${answer.bytes}`);
    return answer.body ?? answer.bytes;
  };

  read(root: string, ...paths: string[]): void {
    this.reads.push(...paths.map((path) => `${root}/${path}`));
  }
}
