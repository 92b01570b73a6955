import { setTimeout } from "node:timers/promises";
import type { StreamInfo } from "@nats-io/jetstream";
import { EXPECTED, failedWith, JetStream, JetStreamFailure, NEVER } from "./jetstream.ts";
import { isOldCluster, type Nats } from "./nats-connection.ts";

/** Replicas are heard at least every 2 seconds, and elect another leader after 4 without one. */
const HEARD_NS = 3.5e9;
/** Too short for a leader that has answered to be deposed. */
const TRUST_MS = 1500;
/** Long enough for a leader that woke from a pause to step down, and for a new one to apply what it inherited. */
const SETTLE_MS = 100;
const ROUND_MS = 50;
const FEWEST_BLANKS = 16;

/**
 * The leader of a stream on an old cluster. It numbers every append, refused ones too, and when it leads for a second
 * time it goes on from its own old count. If the refusals exceed that count, all replicas reset and can lose entries.
 * Otherwise they drop its appends, without an answer, until it has made up the difference.
 */
export class OldLeader {
  private trusted?: { readonly name: string; readonly at: number };

  constructor(
    private readonly js: JetStream,
    private readonly stream: string,
    private readonly subject: string,
  ) {}

  /** One attempt to learn the last sequence, which adds no refusal. */
  async last(): Promise<number> {
    const at = performance.now();
    let info = await this.info();
    if (info.config.num_replicas === 1) return info.state.last_seq;
    const name = leaderWithMajority(info);
    if (name !== undefined && (this.trusted?.name !== name || performance.now() - this.trusted.at > TRUST_MS)) {
      await setTimeout(SETTLE_MS);
      info = await this.info();
    }
    if (name === undefined || leaderWithMajority(info) !== name) {
      throw new JetStreamFailure("unheard", "it has no leader");
    }
    this.trusted = { name, at };
    return info.state.last_seq;
  }

  /**
   * For when appends get no answer: makes up the difference with appends that cannot succeed. Those beyond it are
   * refusals, so the rounds grow slowly and end with the first answer.
   */
  async rouse(): Promise<void> {
    let isAnswered = false;
    const noteAnswer = (error: unknown): void => {
      isAnswered ||= !failedWith(error, "silent");
    };
    for (let sent = 0; !isAnswered; await setTimeout(ROUND_MS)) {
      const info = await this.info().catch(() => undefined);
      if (isAnswered || !info || leaderWithMajority(info) === undefined) return;
      if (sent >= Math.max(info.state.last_seq, FEWEST_BLANKS)) return;
      for (const end = sent + 1 + Math.floor(sent / 8); sent < end; sent++) {
        this.js.publish(this.subject, new Uint8Array(), { [EXPECTED]: NEVER }).catch(noteAnswer);
      }
    }
  }

  private info(): Promise<StreamInfo> {
    return this.js.api(`STREAM.INFO.${this.stream}`);
  }
}

/** `OldLeader.rouse`, for a stream outside the log. It does nothing on other servers. */
export async function rouseOldLeader(nats: Nats, stream: string, subject: string): Promise<void> {
  if (!isOldCluster(nats)) return;
  const { headers } = await import("@nats-io/transport-node");
  await new OldLeader(new JetStream(nats, headers), stream, subject).rouse();
}

/** Its name, if it gave this answer itself. The server that answers lists all replicas but its own. */
function leaderWithMajority({ cluster }: StreamInfo): string | undefined {
  const { leader, replicas = [] } = cluster ?? {};
  if (!leader || replicas.length === 0 || replicas.some(({ name }) => name === leader)) return undefined;
  const heard = replicas.filter(({ active }) => active > 0 && active < HEARD_NS);
  return 2 * heard.length >= replicas.length ? leader : undefined;
}
