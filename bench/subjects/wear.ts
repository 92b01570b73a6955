import { type Client, connect, type Transport } from "#client";
import { webSocketTransport } from "../../packages/client/src/connection/transport.ts";
import { startIfcsync } from "../live/ifcsync.ts";
import { smallest } from "../peer-tools.ts";
import type { Server } from "../server.ts";
import type { Subject } from "../subject.ts";
import { inTurns, mean } from "../timing.ts";

const EDITS = Number(process.env.IFCSYNC_BENCH_EDITS ?? 200_000);
const FEW = 1000;
/** A document grows until its epoch ends, so a figure is the mean over one whole epoch. */
const EPOCH = 201;
const AT_ONCE = 100;

/** One element of a model, whose Name and ObjectType are set in turn. */
class Worn {
  private edits = 0;

  private constructor(
    private readonly server: Server,
    private readonly model: string,
    readonly client: Client,
    private readonly key: string,
  ) {}

  static async after(edits: number, server: Server, model: string): Promise<Worn> {
    const client = await connect({ server: server.url, model, token: server.token });
    try {
      const [element] = (await client.search({ type: "IfcElement", limit: 1 })).entities;
      if (!element) throw new Error("The smallest model has no element to edit.");
      const worn = new Worn(server, model, client, element.key);
      while (worn.edits < edits) await Promise.all(Array.from({ length: AT_ONCE }, () => worn.edit()));
      await client.load(element.key);
      return worn;
    } catch (error) {
      client.close();
      throw error;
    }
  }

  async timeEdits(): Promise<number> {
    const start = performance.now();
    for (let count = 0; count < EPOCH; count++) await this.edit();
    return (performance.now() - start) / EPOCH;
  }

  /** All that a new client receives until it has the element. */
  async download(): Promise<{ bytes: number; milliseconds: number }> {
    const { server, model } = this;
    let bytes = 0;
    const transport: Transport = (url, events) =>
      webSocketTransport(url, {
        ...events,
        message(text) {
          bytes += Buffer.byteLength(text);
          events.message(text);
        },
      });
    await this.edit();
    const start = performance.now();
    const client = await connect({ server: server.url, model, token: server.token, transport });
    await client.load(this.key).finally(() => client.close());
    return { bytes, milliseconds: performance.now() - start };
  }

  private edit(): Promise<unknown> {
    const number = this.edits++;
    return this.client.set(this.key, number % 2 ? "Name" : "ObjectType", `Value ${String(number).padStart(7, "0")}`);
  }
}

export const wear: Subject = {
  name: "wear",
  title: "One entity, edited again and again",
  async *run(models, runs) {
    const { bytes } = smallest(models);
    const { server } = await startIfcsync(bytes);
    const sides: Worn[] = [];
    try {
      await server.ask("PUT", "few", bytes);
      sides.push(await Worn.after(EDITS, server, "bench"));
      sides.push(await Worn.after(FEW, server, "few"));
      const compared = ([many, few]: number[][]) => ({
        subject: { label: `after ${EDITS.toLocaleString("en")} edits`, figures: many },
        peer: { label: `after ${FEW.toLocaleString("en")}`, figures: few },
      });
      const edits = sides.map((side) => () => side.timeEdits());
      yield { measure: "An edit", ...compared(await inTurns(runs, edits)) };

      const downloads = sides.map((): { bytes: number; milliseconds: number }[] => []);
      for (let count = 0; count < EPOCH; count++) {
        for (const [at, side] of sides.entries()) downloads[at].push(await side.download());
      }
      const means = (figure: "bytes" | "milliseconds"): number[][] =>
        downloads.map((all) => [mean(all.map((each) => each[figure]))]);
      yield { measure: "A new client's download", unit: "bytes", ...compared(means("bytes")) };
      yield { measure: "A new client ready to edit", ...compared(means("milliseconds")) };
    } finally {
      for (const { client } of sides) client.close();
      await server.stop();
    }
  },
};
