/** A frame that takes longer than this, in milliseconds, is followed by a rest. */
const SLOW_MS = 50;
/** A longer wait between two animation frames was a hidden tab or a busy page, and not the drawing. */
const LONGEST_TICK_MS = 250;

export interface Frames {
  /** Sends a frame to the graphics card. */
  draw(): void;
  /** Puts the finished frame on the page. */
  show(): void;
  /** How long to rest after a slow frame, as a multiple of the time that it took. */
  rest(): number;
  /** Whether the page shows an older frame than was asked for. */
  behind(is: boolean): void;
}

/** Draws one frame at a time, never makes the page wait for one, and rests after those that are slow. */
export class Pacer {
  private wanted = false;
  private tick = 0;
  private fence: WebGLSync | null = null;
  private cost = 0;
  /** When the frame was last seen unfinished, or was shown. */
  private seen = 0;

  constructor(
    private readonly context: WebGL2RenderingContext,
    private readonly frames: Frames,
  ) {}

  /** Any number of requests before the next frame are met by that one. */
  request(): void {
    this.wanted = true;
    this.frames.behind(true);
    this.schedule();
  }

  close(): void {
    cancelAnimationFrame(this.tick);
  }

  private schedule(): void {
    this.tick ||= requestAnimationFrame(() => {
      this.tick = 0;
      if (this.fence) this.collect(this.fence);
      if (this.wanted && !this.fence && this.rested()) this.begin();
      if (this.wanted || this.fence) this.schedule();
      else this.frames.behind(false);
    });
  }

  private rested(): boolean {
    return this.cost <= SLOW_MS || performance.now() - this.seen >= this.cost * this.frames.rest();
  }

  private begin(): void {
    const { context } = this;
    this.wanted = false;
    this.cost = 0;
    this.seen = performance.now();
    this.frames.draw();
    this.fence = context.fenceSync(context.SYNC_GPU_COMMANDS_COMPLETE, 0);
    context.flush();
  }

  private collect(fence: WebGLSync): void {
    const { context } = this;
    const now = performance.now();
    this.cost += Math.min(now - this.seen, LONGEST_TICK_MS);
    this.seen = now;
    if (context.getSyncParameter(fence, context.SYNC_STATUS) === context.UNSIGNALED) return;
    context.deleteSync(fence);
    this.fence = null;
    if (!context.isContextLost()) this.frames.show();
  }
}
