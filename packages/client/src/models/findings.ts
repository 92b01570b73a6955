import type {
  Finding,
  FindingGroup,
  FindingGroupList,
  FindingPage,
  FindingsReport,
  Waiver,
  WaiverList,
  WaiverRequest,
} from "#protocol";
import type { Http } from "../connection/http.ts";
import type { Revision } from "./revisions.ts";

const LARGEST_PAGE = 10_000;

export interface FindingOptions {
  readonly severity?: Finding["severity"];
  readonly rule?: string;
  /** A key, a GlobalId or `#n`. */
  readonly entity?: string;
  /** By default the newest. */
  readonly at?: Revision;
  /** By default waived findings are left out. */
  readonly waived?: "exclude" | "include" | "only";
}

export interface BcfOptions extends FindingOptions {
  /** What each topic is about. By default a rule. */
  readonly topics?: "rule" | "element";
}

export interface ReportOptions {
  /** By default the newest revisions. */
  readonly at?: Revision;
  /** The milestone to compare with. By default the last one before. */
  readonly since?: string;
}

/** How a model, or a project's models, meet their IDS files. */
export interface Reports {
  report(options?: ReportOptions): Promise<FindingsReport>;
  reportFile(format: "html" | "xlsx", options?: ReportOptions): Promise<Uint8Array>;
}

export interface Reporting extends Reports {
  /** Failures of IDS files first, and then by severity. */
  findings(options?: FindingOptions): Promise<Finding[]>;
  /** One for each rule and severity, in the same order. */
  findingGroups(options?: FindingOptions): Promise<FindingGroup[]>;
  /** The findings as a BCF 2.1 file. */
  bcf(options?: BcfOptions): Promise<Uint8Array>;
  waivers(options?: { readonly at?: Revision }): Promise<Waiver[]>;
  /** For managers. Resolves with the new waivers. */
  waive(request: WaiverRequest): Promise<Waiver[]>;
  /** For managers. Without `entity`, all those of the rule. */
  withdrawWaivers(rule: string, entity?: string): Promise<void>;
}

export function reportsOf(http: Http): Reports {
  return {
    report: ({ at, since } = {}) => http.json("GET", "/findings/report", { query: { at, since, format: "json" } }),
    reportFile: (format, { at, since } = {}) => http.bytes("GET", "/findings/report", { query: { at, since, format } }),
  };
}

export function reportingOf(http: Http): Reporting {
  const filterOf = ({ severity, rule, entity, at, waived }: FindingOptions = {}) => ({
    severity,
    rule,
    entity,
    at,
    waived,
  });
  return {
    ...reportsOf(http),
    async findings(options) {
      const query = { ...filterOf(options), order: "priority", limit: LARGEST_PAGE };
      const pages: FindingPage[] = [];
      do pages.push(await http.json("GET", "/findings", { query: { ...query, after: pages.at(-1)?.next } }));
      while (pages.at(-1)?.next !== undefined);
      return pages.flatMap(({ findings }) => findings);
    },
    async findingGroups(options) {
      const query = { ...filterOf(options), order: "priority" };
      return (await http.json<FindingGroupList>("GET", "/findings/groups", { query })).groups;
    },
    bcf: (options) => http.bytes("GET", "/findings/bcf", { query: { ...filterOf(options), topics: options?.topics } }),
    waivers: async ({ at } = {}) => (await http.json<WaiverList>("GET", "/waivers", { query: { at } })).waivers,
    waive: async (json) => (await http.json<WaiverList>("POST", "/waivers", { json })).waivers,
    withdrawWaivers: (rule, entity) => http.json("DELETE", "/waivers", { query: { rule, entity } }),
  };
}
