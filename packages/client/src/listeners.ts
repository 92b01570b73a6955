/** Subscriptions by name. */
export class Listeners<Events extends { [Name in keyof Events]: (...args: never[]) => void }> {
  private readonly byName = new Map<keyof Events, Set<{ listener: Events[keyof Events] }>>();

  add<Name extends keyof Events>(name: Name, listener: Events[Name]): () => void {
    const entries = this.byName.get(name) ?? new Set();
    const entry = { listener };
    this.byName.set(name, entries.add(entry));
    return () => {
      if (entries.delete(entry) && entries.size === 0) this.byName.delete(name);
    };
  }

  has(name: keyof Events): boolean {
    return this.byName.has(name);
  }

  emit<Name extends keyof Events>(name: Name, ...args: Parameters<Events[Name]>): void {
    for (const { listener } of [...(this.byName.get(name) ?? [])]) {
      try {
        listener(...args);
      } catch (error) {
        // The application's fault is reported as uncaught, without leaving the client half updated.
        queueMicrotask(() => {
          throw error;
        });
      }
    }
  }
}
