import { LostRaceError, NoStreamError, UnknownOutcomeError } from "#log";
import { type Problem, ProblemError } from "#protocol";
import { SkippedError } from "../commits/commit-queue.ts";
import { buffersToMove } from "./moved-bytes.ts";

/** Carries messages in order. A MessagePort is one. */
export interface Port {
  postMessage(message: Message, transfer: ArrayBuffer[]): void;
}

interface Failure {
  readonly name: string;
  readonly message: string;
  readonly stack?: string;
  readonly problem?: Problem;
}

type Sent =
  | { readonly value: unknown }
  | { readonly failure: Failure }
  | { readonly target: number; readonly methods: string[]; readonly data: object };

/** A call without a number wants no answer. */
export type Message =
  | { readonly call?: number; readonly target: number; readonly method: string; readonly args: Sent[] }
  | { readonly answer: number; readonly failed: boolean; readonly outcome: Sent };

/** Its `close` is also called, with the reason, if the channel is lost. */
export interface Closable {
  close(reason?: Error): unknown;
}

interface Waiting {
  resolve(value: unknown): void;
  reject(error: unknown): void;
  /** Among its arguments. A call that fails has not kept them. */
  readonly references: number[];
}

const ROOT = 0;
const ERRORS: Record<string, { prototype: Error }> = {
  LostRaceError,
  NoStreamError,
  UnknownOutcomeError,
  SkippedError,
};
const byReference = new WeakSet<object>();

/**
 * Marks an argument or a result that stays where it is, until it is closed. The other side gets its data, and calls
 * its functions. Those named `on…` and `close` give no answer, and run in the order of the calls.
 */
export function reference<T extends Closable>(object: T): T {
  byReference.add(object);
  return object;
}

export function isReference(value: unknown): value is Closable {
  return typeof value === "object" && value !== null && byReference.has(value);
}

/** Calls between two threads or two nodes. Each side offers an object of functions, which take and give plain data. */
export class Channel<Other> {
  /** The functions of the other side. */
  readonly other: Other;
  private readonly offered = new Map<number, object>();
  private readonly waiting = new Map<number, Waiting>();
  private serial = ROOT;
  private lost?: Error;

  constructor(
    private readonly port: Port,
    own: object,
  ) {
    this.offered.set(ROOT, own);
    this.other = new Proxy({}, { get: (_, method: string) => this.caller(ROOT, method) }) as Other;
  }

  receive(message: Message): void {
    if (this.lost) return;
    if ("method" in message) {
      void this.serve(message);
      return;
    }
    const waiting = this.waiting.get(message.answer);
    this.waiting.delete(message.answer);
    if (message.failed) for (const target of waiting?.references ?? []) this.offered.delete(target);
    waiting?.[message.failed ? "reject" : "resolve"](this.decode(message.outcome));
  }

  /** Calls under way and later ones fail with the reason. */
  close(reason: Error): void {
    if (this.lost) return;
    this.lost = reason;
    this.offered.delete(ROOT);
    for (const { reject } of this.waiting.values()) reject(reason);
    for (const object of this.offered.values()) (object as Closable).close(reason);
    this.waiting.clear();
    this.offered.clear();
  }

  private caller(target: number, method: string): (...args: unknown[]) => unknown {
    const send = (args: unknown[], call?: number): Sent[] => {
      const sent = args.map((each) => this.encode(each));
      this.port.postMessage({ call, target, method, args: sent }, buffersToMove(args));
      return sent;
    };
    if (/^(on[A-Z]|close$)/.test(method)) return (...args) => void (this.lost ?? send(args));
    return (...args) =>
      new Promise((resolve, reject) => {
        if (this.lost) throw this.lost;
        const call = ++this.serial;
        const references = send(args, call).flatMap((sent) => ("target" in sent ? sent.target : []));
        this.waiting.set(call, { resolve, reject, references });
      });
  }

  private async serve({ call, target, method, args }: Extract<Message, { method: string }>): Promise<void> {
    const object = this.offered.get(target);
    if (method === "close") this.offered.delete(target);
    if (call === undefined) {
      if (object) Reflect.get(object, method)(...args.map((each) => this.decode(each)));
      return;
    }
    try {
      if (!object) throw new Error(`${method} was called on something that is closed`);
      const result = await Reflect.get(object, method)(...args.map((each) => this.decode(each)));
      if (!this.lost) this.answer(call, false, result);
      else if (isReference(result)) result.close(this.lost);
    } catch (error) {
      if (!this.lost) this.answer(call, true, error);
    }
  }

  private answer(call: number, failed: boolean, outcome: unknown): void {
    this.port.postMessage({ answer: call, failed, outcome: this.encode(outcome) }, buffersToMove([outcome]));
  }

  private encode(value: unknown): Sent {
    if (value instanceof Error) {
      const { name, message, stack } = value;
      return { failure: { name, message, stack, problem: value instanceof ProblemError ? value.problem : undefined } };
    }
    if (!isReference(value)) return { value };
    const target = ++this.serial;
    this.offered.set(target, value);
    const members = Object.entries(value);
    const methods = members.flatMap(([name, member]) => (typeof member === "function" ? name : []));
    return { target, methods, data: Object.fromEntries(members.filter(([name]) => !methods.includes(name))) };
  }

  private decode(sent: Sent): unknown {
    if ("value" in sent) return sent.value;
    if ("failure" in sent) return errorOf(sent.failure);
    const methods = Object.fromEntries(sent.methods.map((method) => [method, this.caller(sent.target, method)]));
    // A reference too, so that a node can pass on what its worker gave it.
    return reference({ ...sent.data, ...methods } as unknown as Closable);
  }
}

function errorOf({ problem, ...fields }: Failure): Error {
  if (problem) return new ProblemError(problem);
  const { prototype } = ERRORS[fields.name] ?? Error;
  return Object.assign(Object.setPrototypeOf(new Error(), prototype), fields);
}
