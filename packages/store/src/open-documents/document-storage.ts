import { type EntityView, MAX_DOCUMENT_BYTES, OpenDocument } from "#model";
import type { Environment } from "../environment.ts";

/** An entity's open document among the keyed values of its model's or branch's stream. */
export class DocumentStorage {
  private readonly key: string;
  private stored?: Uint8Array;

  /** It goes by the instance number, which an entity keeps through a new GlobalId, and a revert of its deletion. */
  constructor(
    private readonly environment: Environment,
    private readonly stream: string,
    instance: number,
  ) {
    this.key = `document-${instance}`;
  }

  /** One that cannot be read, or is nearly full of deleted items, starts afresh. Its clients then have a foreign history. */
  async load(view: EntityView): Promise<OpenDocument> {
    const { log, logger, random } = this.environment;
    const { stream, key } = this;
    const newClientId = (): number => Buffer.from(random(4)).readUInt32LE();
    const fresh = new OpenDocument(undefined, newClientId);
    const stored = await log.getKeyed(stream, key);
    this.stored = stored;
    if (!stored) return fresh;
    try {
      const document = new OpenDocument(stored, newClientId);
      if (stored.length < MAX_DOCUMENT_BYTES / 2 || document.phrases.size > 0) return document;
      fresh.follow(view);
      return stored.length > 2 * fresh.encode().length ? fresh : document;
    } catch (err) {
      logger?.warn({ err, stream, key }, "starting an open document afresh, since it cannot be read");
      return fresh;
    }
  }

  async save(document: OpenDocument): Promise<void> {
    const bytes = document.encode();
    if (this.stored && Buffer.compare(bytes, this.stored) === 0) return;
    await this.environment.log.putKeyed(this.stream, this.key, bytes);
    this.stored = bytes;
  }
}
