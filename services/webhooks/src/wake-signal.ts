/** Wakes one waiter. A wake-up while no one waits is kept for the next wait, so none is lost. */
export class WakeSignal {
  private pending = false;
  private resolve?: () => void;

  readonly wake = (): void => {
    this.pending = true;
    this.resolve?.();
  };

  async wait(ms?: number): Promise<void> {
    if (!this.pending) {
      let timer: NodeJS.Timeout | undefined;
      await new Promise<void>((resolve) => {
        this.resolve = resolve;
        if (ms !== undefined) timer = setTimeout(resolve, ms);
      });
      clearTimeout(timer);
    }
    this.pending = false;
    this.resolve = undefined;
  }
}
