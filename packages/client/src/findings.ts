import type { Finding } from "#protocol";
import type { Http } from "./http.ts";

export interface BcfOptions {
  readonly severity?: Finding["severity"];
  readonly rule?: string;
  /** A key, a GlobalId or `#n`. */
  readonly entity?: string;
}

export interface Reporting {
  /** The newest revision's findings as a BCF 2.1 file. */
  bcf(options?: BcfOptions): Promise<Uint8Array>;
}

export function reportingOf(http: Http): Reporting {
  return {
    bcf: ({ severity, rule, entity } = {}) => http.bytes("GET", "/findings/bcf", { query: { severity, rule, entity } }),
  };
}
