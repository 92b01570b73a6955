import type { Verification } from "#protocol";
import { Http, type HttpOptions } from "../connection/http.ts";

export interface VerifyOptions {
  /** A commit's hash, noted earlier, which the log must still hold. */
  readonly head?: string;
}

export interface Verifying {
  /** Checks the hash chain and the stored files. Damage is no rejection: it resolves with `ok` false. */
  verify(options?: VerifyOptions): Promise<Verification>;
}

export function verifyingOf(http: Http): Verifying {
  return { verify: ({ head } = {}) => http.json("GET", "/verify", { query: { head } }) };
}

/** As `Client.verify`, without connecting, which a damaged model does not allow. */
export async function verify(options: HttpOptions & VerifyOptions): Promise<Verification> {
  return verifyingOf(new Http(options)).verify(options);
}
