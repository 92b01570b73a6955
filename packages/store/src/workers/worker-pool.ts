import { isDamage } from "../chain/damage.ts";
import type { Environment } from "../environment.ts";
import type { Hosting, HostService } from "../handle/host-service.ts";
import { unpackedSize } from "../handle/memory-queue.ts";
import { readEntry } from "../models/checkpoint.ts";
import { shuttingDown } from "../models/live-model.ts";
import { checkRoom, type HeldModel, weigh } from "../models/model-cache.ts";
import { isReference } from "./channel.ts";
import { ModelWorker } from "./model-worker.ts";

/** The longest work on a smaller file takes a second or two, which the others on its worker can bear. */
const LARGE_FILE_BYTES = 8 * 1024 * 1024;
const SMALLEST_HEAP_BYTES = 1024 * 1024 * 1024;
/** A spare worker starts once the work that took the last one is under way. */
const SPARE_AFTER_MS = 1000;

export interface PoolOptions {
  /** The most threads that hold models. A quarter of them, and at least one, are for small models. */
  readonly workers: number;
  readonly idleMs?: number;
  readonly memoryBudget?: number;
  /** The most that one thread's objects may take: by default the budget, and at least 1 GiB. */
  readonly heapBytes?: number;
}

interface Member {
  readonly worker: ModelWorker;
  /** What it is for. A spare has no size yet. */
  size?: "small" | "large";
  held: HeldModel[];
  /** The calls under way by model, and the imports under "". */
  readonly calls: Map<string, number>;
  /** The models whose damage it remembers, which spares reading them again for every request. */
  readonly damaged: Set<string>;
}

/** Places models on worker threads: small ones share a few, and a large one gets its own while there are any left. */
export class WorkerPool implements Hosting {
  private readonly members = new Set<Member>();
  private readonly fileSizes = new Map<string, number>();
  private readonly stopping = new Set<Promise<void>>();
  private readonly budget: number;
  private sparing?: NodeJS.Timeout;
  private closed = false;

  constructor(
    private readonly environment: Environment,
    private readonly options: PoolOptions,
    private readonly onLoad: (id: string) => void,
  ) {
    this.budget = options.memoryBudget ?? Number.POSITIVE_INFINITY;
    this.start();
  }

  get held(): HeldModel[] {
    return [...this.members].flatMap(({ held }) => held);
  }

  readonly call: HostService["call"] = async (call, ...args) => {
    const size = this.fileSizes.get(call.id) ?? (await this.fileSize(call.id));
    const holder = this.holderOf(call.id);
    // Verifying reads the log, and loads no model.
    if (!holder && call.name !== "verify") checkRoom(this.held, this.budget);
    return this.run(holder ?? this.place(size), call.id, (host) => host.call(call, ...args));
  };

  readonly import: HostService["import"] = async (upload, request) => {
    checkRoom(this.held, this.budget);
    return this.run(this.place(unpackedSize(upload)), "", (host) => host.import(upload, request));
  };

  forget(id: string): void {
    this.fileSizes.delete(id);
    for (const member of this.members) if (member.damaged.delete(id)) this.tidy(member);
  }

  async release(id: string, force: boolean): Promise<void> {
    await this.holderOf(id)?.worker.service.release(id, force);
  }

  /** Lets the least recently used go, until the rest and `reserved` bytes fit. The latest stays. */
  makeRoom(reserved = 0): void {
    const models = this.held.sort((a, b) => a.lastUsed - b.lastUsed);
    let excess = weigh(models) + reserved - this.budget;
    for (const { id, watched, weight } of models.slice(0, -1)) {
      if (excess <= 0 || watched || this.holderOf(id)?.calls.has(id)) continue;
      excess -= weight;
      this.release(id, false).catch(() => undefined);
    }
  }

  doubt(): void {
    for (const { worker } of this.members) worker.service.onDoubt();
  }

  async close(): Promise<void> {
    this.closed = true;
    clearTimeout(this.sparing);
    for (const member of this.members) this.stop(member);
    await Promise.all(this.stopping);
  }

  /** A model that cannot be read counts as small: its worker will say what is wrong with it. */
  private async fileSize(id: string): Promise<number> {
    const [first] = await readEntry(this.environment.log, id, 1).catch(() => []);
    if (first?.record.kind !== "import") return 0;
    this.fileSizes.set(id, first.record.file.size);
    return first.record.file.size;
  }

  private holderOf(id: string): Member | undefined {
    for (const member of this.members) {
      if (member.calls.has(id) || member.damaged.has(id) || member.held.some((model) => model.id === id)) return member;
    }
    return undefined;
  }

  private place(bytes: number): Member {
    if (this.closed) throw shuttingDown();
    const forSmall = Math.ceil(this.options.workers / 4);
    const size = bytes < LARGE_FILE_BYTES || forSmall === this.options.workers ? "small" : "large";
    const load = ({ held, calls }: Member): number => weigh(held) + calls.size * LARGE_FILE_BYTES;
    const alike = [...this.members].filter((member) => member.size === size).sort((a, b) => load(a) - load(b));
    const isFull = alike.length >= (size === "small" ? forSmall : this.options.workers - forSmall);
    if (isFull || (alike.length > 0 && load(alike[0]) === 0)) return alike[0];
    const member = [...this.members].find((each) => each.size === undefined) ?? this.start();
    member.size = size;
    if (size === "large") member.worker.service.onLarge();
    clearTimeout(this.sparing);
    if (this.members.size < this.options.workers) this.sparing = setTimeout(() => this.start(), SPARE_AFTER_MS).unref();
    return member;
  }

  private async run<T>(member: Member, id: string, work: (host: HostService) => Promise<T>): Promise<T> {
    const { calls } = member;
    calls.set(id, (calls.get(id) ?? 0) + 1);
    const model = member.held.find((each) => each.id === id);
    if (model) model.lastUsed = performance.timeOrigin + performance.now();
    let running = true;
    const end = (): void => {
      if (!running) return;
      running = false;
      const left = (calls.get(id) ?? 1) - 1;
      if (left > 0) calls.set(id, left);
      else calls.delete(id);
      if (!model || member.held.length === 0) this.tidy(member);
    };
    const result = await work(member.worker.service).catch((error: unknown) => {
      if (id !== "" && isDamage(error)) member.damaged.add(id);
      end();
      throw error;
    });
    if (isReference(result)) {
      // A download or a subscription needs its worker until it is closed.
      const { close } = result;
      result.close = (reason) => {
        close(reason);
        end();
      };
    } else end();
    return result;
  }

  /** Ending a thread gives all its memory back at once. */
  private tidy(member: Member): void {
    if (member.size === "large" && member.held.length + member.calls.size + member.damaged.size === 0)
      this.stop(member);
    this.makeRoom();
  }

  private start(): Member {
    const {
      idleMs,
      memoryBudget,
      heapBytes = memoryBudget && Math.max(memoryBudget, SMALLEST_HEAP_BYTES),
    } = this.options;
    const onHeld = (held: HeldModel[]): void => {
      member.held = held;
      for (const { id } of held) member.damaged.delete(id);
      this.tidy(member);
    };
    const worker = new ModelWorker(this.environment, { idleMs, heapBytes }, { onHeld, onLoad: this.onLoad });
    const member: Member = { worker, held: [], calls: new Map(), damaged: new Set() };
    this.members.add(member);
    void worker.ended.then(() => this.members.delete(member));
    return member;
  }

  private stop(member: Member): void {
    if (!this.members.delete(member)) return;
    const stopped: Promise<void> = member.worker.stop().finally(() => this.stopping.delete(stopped));
    this.stopping.add(stopped);
  }
}
