import type { Nats } from "#log";
import type { Upload, UploadImport, UploadImported } from "../calls/importing.ts";
import { type CallArguments, type CallName, type CallResult, ONCE_ONLY } from "../calls/index.ts";
import type { Json } from "../calls/results.ts";
import type { Catalog } from "../catalog/catalog.ts";
import type { Logger } from "../environment.ts";
import type { HeldModel } from "../models/model-cache.ts";
import { NodeLostError } from "../nodes/nats-port.ts";
import { Owners } from "../nodes/owners.ts";
import { moved } from "../workers/moved-bytes.ts";
import type { Call, Hosting } from "./host-service.ts";
import { MemoryQueue, unpackedSize } from "./memory-queue.ts";

const MAX_OWNERS_TRIED = 3;
/** The file, its index, and the copy that goes to the log. A push also reads the file's base. */
const BYTES_PER_UNPACKED_BYTE = 4;

/** A model, wherever it is held. Each call sees every commit that was acknowledged before it. */
export interface ModelHandle {
  /** Of the model, also for one of its branches. */
  readonly id: string;
  readonly branch?: string;
  call<Name extends CallName>(name: Name, ...args: CallArguments<Name>): Promise<CallResult<Name>>;
  /** The result is encoded where the model is, so a large one costs the caller's thread nothing. */
  json<Name extends CallName>(name: Name, ...args: CallArguments<Name>): Promise<Json<CallResult<Name>>>;
}

/** The services' only way to the models. */
export class Models {
  /** For the bodies of imports and pushes, while they arrive and wait. */
  readonly uploads: MemoryQueue;
  private readonly readings: MemoryQueue;
  private owners?: Owners;

  constructor(
    private readonly catalog: Catalog,
    private readonly hosting: Hosting,
    memoryBudget = Number.POSITIVE_INFINITY,
  ) {
    catalog.subscribe((event) => {
      if (event.kind === "model-deleted") hosting.forget?.(event.model.id);
    });
    this.uploads = new MemoryQueue(memoryBudget / 4);
    this.readings = new MemoryQueue(memoryBudget / 2);
  }

  /** Those in this node's memory. */
  get held(): readonly HeldModel[] {
    return this.hosting.held;
  }

  /** From now on, each model is held by one of the nodes that have joined, and the others forward to it. */
  async join(nats: Nats, logger?: Logger): Promise<void> {
    this.owners = await Owners.join(nats, this.hosting, logger);
  }

  handle(id: string, branch?: string): ModelHandle {
    const send = <Result>(name: CallName, json: boolean, args: unknown[]): Promise<Result> =>
      this.send({ id, branch, name, json, catalogPosition: this.catalog.position }, args) as Promise<Result>;
    return {
      id,
      branch,
      call: (name, ...args) => send(name, false, args),
      json: (name, ...args) => send(name, true, args),
    };
  }

  /** For an id that is a model's or a branch's. */
  handleOfStream(id: string): ModelHandle {
    const branch = this.catalog.branches.findById(id);
    return branch ? this.handle(branch.model, id) : this.handle(id);
  }

  /** The upload is given up. `check` runs when its turn has come, and may refuse it. */
  async import(upload: Upload, request: UploadImport, check?: () => void): Promise<UploadImported> {
    const imported = await this.withRoomFor(upload, () => {
      check?.();
      return this.hosting.import(givenUp(upload), request);
    });
    await this.catalog.refresh();
    for (const { id } of imported.models) await this.owners?.handOver(id);
    return imported;
  }

  /** Runs work that reads an upload, once the budget has room for it. */
  async withRoomFor<Result>(upload: Upload, work: () => Promise<Result>): Promise<Result> {
    const release = await this.readings.reserve(unpackedSize(upload) * BYTES_PER_UNPACKED_BYTE);
    try {
      this.hosting.makeRoom?.(this.readings.reserved + this.uploads.reserved);
      return await work();
    } finally {
      release();
    }
  }

  doubt(): void {
    this.hosting.doubt?.();
  }

  async close(): Promise<void> {
    await this.owners?.leave();
    await this.hosting.close?.();
  }

  private async send(call: Call, args: unknown[]): Promise<unknown> {
    for (let tried = 1; ; tried++) {
      try {
        return await (this.owners?.serviceFor(call.id) ?? this.hosting).call(call, ...args);
      } catch (error) {
        if (!(error instanceof NodeLostError) || tried === MAX_OWNERS_TRIED) throw error;
        if (error.mayHaveActed && ONCE_ONLY.has(call.name)) throw error;
      }
    }
  }
}

/** The files of a package and the attachments of a zip lie too deep to be moved, and are copied. */
function givenUp(upload: Upload): Upload {
  if (upload instanceof Uint8Array) return moved(upload);
  return "models" in upload ? upload : { ...upload, bytes: moved(upload.bytes) };
}
