import type { StreamInfo } from "@nats-io/jetstream";
import type { Subscription } from "@nats-io/transport-node";
import type { JetStream } from "./jetstream.ts";
import { entriesStream, noticeSubject } from "./nats-layout.ts";

const POLL_MS = 2000;

/** Hears of appends from their writers' notices. A notice can be lost, or never sent, so it also asks the stream. */
export class Follower {
  private readonly subscription: Subscription;
  private timer: NodeJS.Timeout | undefined;
  private told = 0;
  /** Where the stream ended when following began, if NATS could tell. */
  private start = 0;
  private stopped = false;

  constructor(
    private readonly js: JetStream,
    readonly stream: string,
    private readonly listener: (last: number) => void,
  ) {
    this.subscription = js.nats.connection.subscribe(noticeSubject(stream), {
      callback: (error, message) => {
        if (!error) this.tell(Number(message.string()));
      },
    });
    void this.poll((last) => {
      this.start = last;
    });
  }

  /** For a listener that may have failed to read what it was told of. */
  tellAgain(): void {
    this.told = 0;
    this.start = 0;
  }

  stop(): void {
    this.stopped = true;
    clearTimeout(this.timer);
    this.subscription.unsubscribe();
  }

  private async poll(use: (last: number) => void): Promise<void> {
    const info = await this.js.api<StreamInfo>(`STREAM.INFO.${entriesStream(this.stream)}`).catch(() => undefined);
    if (info) use(info.state.last_seq);
    if (this.stopped) return;
    this.timer = setTimeout(() => this.poll((last) => last > this.start && this.tell(last)), POLL_MS).unref();
  }

  private tell(last: number): void {
    if (this.stopped || !Number.isSafeInteger(last) || last <= this.told) return;
    this.told = last;
    this.listener(last);
  }
}
