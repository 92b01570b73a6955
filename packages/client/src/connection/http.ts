import { say } from "#messages/client";
import { BRANCH_ID_HEADER, MODEL_ID_HEADER, type Problem, ProblemError, problemError } from "#protocol";
import type { ConnectOptions } from "./connect-options.ts";
import { socketUrl } from "./connection.ts";

export type HttpOptions = Pick<ConnectOptions, "server" | "model" | "token">;

export interface Sending {
  /** What is undefined is left out, and a date goes as ISO 8601. */
  readonly query?: Readonly<Record<string, string | number | boolean | Date | undefined>>;
  readonly json?: unknown;
  readonly bytes?: Uint8Array;
  /** It changes nothing, whatever its method. */
  readonly reads?: boolean;
}

/**
 * One model's HTTP routes, for what needs no socket. Each subject of the SDK is a file with an interface and a function
 * that makes it from an `Http`, as history.ts is: `Client` extends the interface, and `connect` spreads the result in.
 */
export class Http {
  private readonly roots: string[];
  private readonly token: HttpOptions["token"];
  private readonly naming: Readonly<Record<string, string>>;
  private readonly branch?: string;
  private server = 0;

  /**
   * With `projects`, `model` is the name of a project, and with `me` of something that is the user's own.
   * With `modelId`, it stays with that model through a rename.
   * With `branch`, every request is for that branch, and never for a later one of its name.
   */
  constructor(
    { server, model, token, modelId }: HttpOptions & { readonly modelId?: string },
    collection: "models" | "projects" | "me" = "models",
    branch?: { readonly name: string; readonly id: string },
  ) {
    this.branch = branch?.name;
    this.roots = [server]
      .flat()
      .map((each) => `http${socketUrl(each, model).slice("ws".length, -"/sync".length)}`)
      .map((root) => root.replace(/models(?=\/[^/]*$)/, collection));
    this.token = token;
    this.naming = {
      ...(modelId !== undefined && { [MODEL_ID_HEADER]: modelId }),
      ...(branch && { [BRANCH_ID_HEADER]: branch.id }),
    };
  }

  /** `path` follows the model's address, as "/commits" does. Every failure is a `ProblemError`. */
  async json<Answer>(method: string, path: string, sending?: Sending): Promise<Answer> {
    const text = new TextDecoder().decode(await this.bytes(method, path, sending));
    try {
      return text === "" ? (undefined as Answer) : JSON.parse(text);
    } catch {
      throw problemError("unavailable", say("foreignAnswer"));
    }
  }

  /** A read tries the servers in turn. A write is sent once, since one without an answer may have landed. */
  async bytes(method: string, path: string, sending: Sending = {}): Promise<Uint8Array> {
    const token = typeof this.token === "string" ? this.token : await this.token();
    const headers = { ...this.naming, authorization: `Bearer ${token.trim()}` };
    const query = { branch: this.branch, ...sending.query };
    for (let left = method === "GET" || sending.reads ? this.roots.length : 1; ; left--) {
      const server = this.server;
      try {
        return await send(method, this.roots[server] + path, headers, { ...sending, query });
      } catch (error) {
        if (error instanceof ProblemError && error.problem.code !== "unavailable") throw error;
        this.server = (server + 1) % this.roots.length;
        if (left > 1) continue;
        if (error instanceof ProblemError) throw error;
        throw problemError(
          "unavailable",
          say("noAnswer", { origin: new URL(this.roots[server]).origin, error: String(error) }),
        );
      }
    }
  }
}

async function send(
  method: string,
  address: string,
  given: Readonly<Record<string, string>>,
  sending: Sending,
): Promise<Uint8Array> {
  const { query = {}, json, bytes } = sending;
  const url = new URL(address);
  for (const [name, value] of Object.entries(query)) {
    // An invalid date goes as its text, for the server to name.
    if (value !== undefined) url.searchParams.set(name, (value instanceof Date && value.toJSON()) || String(value));
  }
  // A browser would ask for its user's language, and the SDK's messages are English wherever it runs.
  const headers: Record<string, string> = { "accept-language": "*", ...given };
  if (bytes || json !== undefined) headers["content-type"] = bytes ? "application/octet-stream" : "application/json";
  const body = (bytes as Uint8Array<ArrayBuffer> | undefined) ?? JSON.stringify(json);
  const response = await fetch(url, { method, headers, body });
  if (response.ok) return new Uint8Array(await response.arrayBuffer());
  if (response.headers.get("content-type")?.startsWith("application/problem+json")) {
    throw new ProblemError((await response.json()) as Problem);
  }
  await response.body?.cancel();
  if (response.status === 413) {
    const advice = say("raiseProxyLimit");
    throw problemError("too-large", say("proxyRefused", { origin: url.origin, Advice: advice }));
  }
  throw problemError("unavailable", say("foreignStatus", { origin: url.origin, status: response.status }));
}
