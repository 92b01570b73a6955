import type { Logger } from "./environment.ts";

/** Unlike with an EventEmitter, one that throws stops neither the others nor the commit that it is told of. */
export class Listeners<T> {
  private readonly listeners = new Set<{ readonly call: (event: T) => void }>();

  constructor(private readonly logger?: Logger) {}

  get any(): boolean {
    return this.listeners.size > 0;
  }

  add(call: (event: T) => void): () => void {
    const listener = { call };
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  }

  tell(event: T): void {
    for (const listener of [...this.listeners]) {
      try {
        if (this.listeners.has(listener)) listener.call(event);
      } catch (err) {
        this.logger?.error({ err }, "a listener failed");
      }
    }
  }
}
