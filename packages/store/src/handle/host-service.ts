import { importUpload, type Upload, type UploadImport, type UploadImported } from "../calls/importing.ts";
import { type CallName, LOG_CALLS, MODEL_CALLS } from "../calls/index.ts";
import { encodeJson } from "../calls/results.ts";
import type { HeldModel } from "../models/model-cache.ts";
import type { ModelHost } from "../models/model-host.ts";

export interface Call {
  readonly id: string;
  /** The id of the branch that is meant. It is held wherever its model is. */
  readonly branch?: string;
  readonly name: CallName;
  /** How much of the catalog the caller has seen. The host sees no less, so it knows that a model is archived. */
  readonly catalogPosition: number;
  /** The result is wanted as JSON. */
  readonly json: boolean;
}

/** What a host of models does for others: in their thread, from a worker, or from another node. */
export interface HostService {
  call(call: Call, ...args: unknown[]): Promise<unknown>;
  import(upload: Upload, request: UploadImport): Promise<UploadImported>;
  /** Takes a model out of memory. Without `force`, only if nothing is using it. */
  release(id: string, force: boolean): Promise<void>;
}

/** Where a node keeps its models. */
export interface Hosting extends HostService {
  readonly held: readonly HeldModel[];
  makeRoom?(reserved: number): void;
  /** For a model that was deleted. */
  forget?(id: string): void;
  doubt?(): void;
  close?(): Promise<void>;
}

type Work<Target> = (target: Target, ...args: unknown[]) => unknown;

export function hostService(host: ModelHost): HostService {
  async function run({ id, branch, name, catalogPosition }: Call, args: unknown[]): Promise<unknown> {
    if (host.catalog.position < catalogPosition) await host.catalog.refresh();
    if (name in LOG_CALLS) return (Reflect.get(LOG_CALLS, name) as Work<object>)({ host, id, branch }, ...args);
    const model = await (branch === undefined ? host.modelById(id) : host.branchById(branch));
    return (Reflect.get(MODEL_CALLS, name) as Work<object>)({ host, model }, ...args);
  }
  return {
    call: (call, ...args) => (call.json ? run(call, args).then(encodeJson) : run(call, args)),
    import: (upload, request) => importUpload(host, upload, request),
    release: async (id, force) => (force ? host.unload(id) : host.release(id)),
  };
}

/** For a program without workers. */
export function hostingInThread(host: ModelHost): Hosting {
  return {
    ...hostService(host),
    get held(): HeldModel[] {
      return host.held;
    },
  };
}
