import type { ProjectRules, RuleLevel } from "#protocol";
import type { Http } from "../connection/http.ts";
import { segment } from "../models/revisions.ts";

/** A change is for managers, and resolves once each model that can be reached has it. */
export interface Rules {
  rules(): Promise<ProjectRules>;
  switchRuleSet(name: string, enabled: boolean): Promise<ProjectRules>;
  setRuleLevel(rule: string, level: RuleLevel | "default"): Promise<ProjectRules>;
  /** Replaces a file of that name. */
  attachIds(name: string, bytes: Uint8Array, options?: { readonly level?: RuleLevel }): Promise<ProjectRules>;
  setIdsLevel(name: string, level: RuleLevel): Promise<ProjectRules>;
  detachIds(name: string): Promise<ProjectRules>;
  idsFile(name: string): Promise<Uint8Array>;
}

export function rulesOf(http: Http): Rules {
  const ids = (name: string): string => `/rules/ids/${segment(name)}`;
  return {
    rules: () => http.json("GET", "/rules"),
    switchRuleSet: async (name, enabled) => http.json("PUT", `/rules/sets/${segment(name)}`, { json: { enabled } }),
    setRuleLevel: async (rule, level) => http.json("PUT", `/rules/levels/${segment(rule)}`, { json: { level } }),
    attachIds: async (name, bytes, { level } = {}) => http.json("PUT", ids(name), { bytes, query: { level } }),
    setIdsLevel: async (name, level) => http.json("PATCH", ids(name), { json: { level } }),
    detachIds: async (name) => http.json("DELETE", ids(name)),
    idsFile: async (name) => http.bytes("GET", ids(name)),
  };
}
