import { setTimeout as delay } from "node:timers/promises";
import { type Peer, RUN_PAUSE_MS, type UnsavedText } from "#protocol";

/** Between two checks of one connection's text. Of what comes meanwhile, only the last is looked at. */
const CHECK_GAP_MS = 25;

/** What one connection shows of itself: its selection, and the text that it is typing. */
export class OwnPresence {
  private waiting?: { readonly text: UnsavedText | undefined };
  private checking = false;
  private expiry?: NodeJS.Timeout;
  private closed = false;

  constructor(
    private peer: Peer,
    private readonly publish: (peer: Peer) => void,
    /** Whether a commit of that text would land now. */
    private readonly wouldLand: (text: UnsavedText) => Promise<boolean>,
  ) {}

  select(selection: string[]): void {
    this.change({ selection });
  }

  type(text: UnsavedText | undefined): void {
    this.waiting = { text };
    if (!this.checking) void this.check();
  }

  close(): void {
    this.closed = true;
    clearTimeout(this.expiry);
  }

  private async check(): Promise<void> {
    this.checking = true;
    while (this.waiting && !this.closed) {
      const { text } = this.waiting;
      this.waiting = undefined;
      this.show(text && (await this.wouldLand(text).catch(() => false)) ? text : undefined);
      await delay(CHECK_GAP_MS, undefined, { ref: false });
    }
    this.checking = false;
  }

  private show(typing: UnsavedText | undefined): void {
    clearTimeout(this.expiry);
    if (typing || this.peer.typing) this.change({ typing });
    // A client that hangs would never withdraw it.
    if (typing) this.expiry = setTimeout(() => this.show(undefined), RUN_PAUSE_MS).unref();
  }

  private change(fields: Partial<Peer>): void {
    this.peer = { ...this.peer, ...fields };
    if (!this.closed) this.publish(this.peer);
  }
}
