import { z } from "zod";
import type { JetStream } from "./jetstream.ts";
import { ensureKeyedStream, entriesStream, keyedStream, keyedSubject } from "./nats-layout.ts";

/** The first byte of a key's message says where its value is: after that byte, or in one of two rows of parts. */
const WHOLE = 0;
const partCount = z.coerce.number().int();

/** The keyed values of one stream. Its NATS stream keeps the last message of each subject, and is made on first use. */
export class NatsKeyed {
  private made = false;

  constructor(
    private readonly js: JetStream,
    private readonly stream: string,
  ) {}

  /** A large value goes to the row that is not in use, so the earlier one stands until the last message. */
  async put(key: string, data: Uint8Array): Promise<void> {
    await this.make();
    const { maxData } = this.js;
    if (data.length < maxData) return this.publish(key, Buffer.concat([Uint8Array.of(WHOLE), data]));
    const row = (await this.read(key))?.[0] === 1 ? 2 : 1;
    const parts = Math.ceil(data.length / maxData);
    for (let i = 0; i < parts; i++) {
      await this.publish(`${key}.${row}.${i}`, data.subarray(i * maxData, (i + 1) * maxData));
    }
    await this.publish(key, Buffer.concat([Uint8Array.of(row), Buffer.from(String(parts))]));
  }

  async get(key: string): Promise<Uint8Array | undefined> {
    await this.make();
    const head = await this.read(key);
    if (!head || head[0] === WHOLE) return head?.subarray(1);
    const parts: Uint8Array[] = [];
    const count = partCount.catch(0).parse(head.subarray(1).toString());
    for (let i = 0; i < count; i++) parts.push((await this.read(`${key}.${head[0]}.${i}`)) ?? new Uint8Array());
    return Buffer.concat(parts);
  }

  private async make(): Promise<void> {
    if (this.made) return;
    await this.js.info(entriesStream(this.stream));
    await ensureKeyedStream(this.js, this.stream);
    this.made = true;
  }

  private publish(name: string, data: Uint8Array): Promise<void> {
    return this.js.persist(keyedStream(this.stream), () => this.js.publish(keyedSubject(this.stream, name), data));
  }

  private async read(name: string): Promise<Buffer | undefined> {
    return (await this.js.message(keyedStream(this.stream), { last_by_subj: keyedSubject(this.stream, name) }))?.data;
  }
}
