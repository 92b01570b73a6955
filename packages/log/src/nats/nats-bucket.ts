import { randomUUID } from "node:crypto";
import { z } from "zod";
import { hashOf } from "../hash.ts";
import { type JetStream, LONG_PATIENCE_MS } from "./jetstream.ts";
import { bucketStream } from "./nats-layout.ts";

const CHUNK_BYTES = 256 * 1024;
const description = z.object({ nuid: z.string().regex(/^[\w-]+$/), chunks: z.int(), digest: z.string() });

const base64 = (bytes: Buffer): string => bytes.toString("base64").replaceAll("+", "-").replaceAll("/", "_");
const digestOf = (hash: string): string => `SHA-256=${base64(Buffer.from(hash, "hex"))}`;

/**
 * A bucket in the format of NATS's Object Store. The makers' client does not suit a log: when the last step of its
 * put times out it purges the chunks of an object that may have landed, and its get waits for ever for a lost chunk.
 */
export class Bucket {
  private readonly stream: string;

  constructor(
    private readonly js: JetStream,
    private readonly bucket: string,
  ) {
    this.stream = bucketStream(bucket);
  }

  /** The description goes last, so an object is whole or absent. A chunk in doubt starts a new set of chunks. */
  async put(name: string, data: Uint8Array, hash: string): Promise<void> {
    const { js, bucket } = this;
    const attempt = async (): Promise<void> => {
      const nuid = `${name}_${randomUUID()}`;
      const step = Math.min(CHUNK_BYTES, js.maxData);
      const chunks = Math.ceil(data.length / step);
      for (let i = 0; i < chunks; i++) {
        await js.publish(`$O.${bucket}.C.${nuid}`, data.subarray(i * step, (i + 1) * step));
      }
      const mtime = new Date().toISOString();
      const object = { name, bucket, nuid, size: data.length, chunks, mtime, digest: digestOf(hash) };
      await js.publish(this.subjectOf(name), Buffer.from(JSON.stringify(object)));
    };
    await js.persist(this.stream, attempt, LONG_PATIENCE_MS);
  }

  /** With its SHA-256. Undefined if it is missing, lacks a chunk or differs from its digest. */
  async get(name: string): Promise<{ data: Buffer; hash: string } | undefined> {
    const object = await this.describe(name);
    if (!object) return undefined;
    const subject = `$O.${this.bucket}.C.${object.nuid}`;
    const chunks: Buffer[] = [];
    for (let seq = 1; chunks.length < object.chunks; ) {
      const chunk = await this.js.message(this.stream, { seq, next_by_subj: subject });
      if (!chunk) return undefined;
      chunks.push(chunk.data);
      seq = chunk.sequence + 1;
    }
    const data = Buffer.concat(chunks);
    const hash = await hashOf(data);
    return digestOf(hash) === object.digest ? { data, hash } : undefined;
  }

  /** Of the objects that were written to their end, in order. */
  async names(): Promise<string[]> {
    return (await this.subjects("M.>")).map(nameIn).sort();
  }

  /** Removes the objects whose names sort before `name`, and what unfinished puts of such names left. */
  async removeBefore(name: string): Promise<void> {
    for (const subject of await this.subjects(">")) {
      if (nameIn(subject) >= name) continue;
      await this.js.persist(this.stream, () => this.js.api(`STREAM.PURGE.${this.stream}`, { filter: subject }));
    }
  }

  private async describe(name: string): Promise<z.infer<typeof description> | undefined> {
    const stored = await this.js.message(this.stream, { last_by_subj: this.subjectOf(name) });
    try {
      return stored && description.parse(JSON.parse(stored.data.toString()));
    } catch {
      return undefined;
    }
  }

  private async subjects(filter: string): Promise<string[]> {
    const { state } = await this.js.info(this.stream, { subjects_filter: `$O.${this.bucket}.${filter}` });
    return Object.keys(state.subjects ?? {});
  }

  private subjectOf(name: string): string {
    return `$O.${this.bucket}.M.${base64(Buffer.from(name))}`;
  }
}

function nameIn(subject: string): string {
  const [, , kind, token] = subject.split(".");
  return kind === "M" ? Buffer.from(token, "base64url").toString() : token.split("_")[0];
}
