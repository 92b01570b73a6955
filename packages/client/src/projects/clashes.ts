import type { Clash, ClashList, ClashTest, ClashTestRequest } from "#protocol";
import type { Http } from "../connection/http.ts";
import { segment } from "../models/revisions.ts";

export interface ClashFilter {
  /** Until the answer reflects every commit that was acknowledged before. */
  readonly wait?: boolean;
  /** By default those that stand, whether open or accepted. */
  readonly status?: Clash["status"] | "all";
  readonly groupBy?: "element" | "storey";
}

export interface Clashes {
  /** A project that has no test yet is given a suggestion, which `setClashTest` takes as it is. */
  clashTests(): Promise<{ tests: ClashTest[]; suggested?: ClashTestRequest }>;
  /** Replaces one of that name. */
  setClashTest(name: string, test: ClashTestRequest): Promise<ClashTest>;
  removeClashTest(name: string): Promise<void>;
  clashes(test: string, filter?: ClashFilter): Promise<ClashList>;
  clash(id: string): Promise<Clash>;
  /** It stays accepted until either element is moved or reshaped. */
  acceptClash(id: string, reason: string): Promise<Clash>;
  /** Takes an acceptance back. */
  reopenClash(id: string): Promise<Clash>;
}

export function clashesOf(http: Http): Clashes {
  const testPath = (name: string): string => `/clash-tests/${segment(name)}`;
  const clashPath = (id: string): string => `/clashes/${segment(id)}`;
  return {
    clashTests: () => http.json("GET", "/clash-tests"),
    setClashTest: async (name, json) => http.json("PUT", testPath(name), { json }),
    removeClashTest: async (name) => http.json("DELETE", testPath(name)),
    clashes: async (test, filter) => http.json("GET", `${testPath(test)}/clashes`, { query: { ...filter } }),
    clash: async (id) => http.json("GET", clashPath(id)),
    acceptClash: async (id, reason) => http.json("PUT", `${clashPath(id)}/acceptance`, { json: { reason } }),
    reopenClash: async (id) => http.json("DELETE", `${clashPath(id)}/acceptance`),
  };
}
