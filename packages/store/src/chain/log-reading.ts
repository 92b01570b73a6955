import type { Log } from "#log";
import { say } from "#messages/storage";
import { type Commit, problemError } from "#protocol";
import { CONTROL_KINDS, CONTROL_STREAM, type ControlRecord } from "../catalog/control-record.ts";
import { MODEL_KINDS, type ModelRecord, storedCommitOf, streamOf } from "../commits/model-record.ts";
import { PROJECT_KINDS, type ProjectRecord, streamOfProject } from "../projects/project-record.ts";
import type { Head } from "./chain.ts";
import { type Kinded, NO_HASH, type SealedRecord, unseal } from "./entry.ts";

export type LogPlace = Head;
export const LOG_START: LogPlace = { position: 0, hash: NO_HASH };

/** The logs as records, entry by entry and with the chain checked, for services that need no model in memory. */
export class LogReader {
  constructor(private readonly log: Log) {}

  async *control(after: LogPlace): AsyncIterable<{ records: ControlRecord[]; place: LogPlace }> {
    for await (const { links, place } of this.entries<ControlRecord>(CONTROL_STREAM, CONTROL_KINDS, after)) {
      yield { records: links.map(({ record }) => record), place };
    }
  }

  async *project(id: string, after: LogPlace): AsyncIterable<{ records: ProjectRecord[]; place: LogPlace }> {
    for await (const { links, place } of this.entries<ProjectRecord>(streamOfProject(id), PROJECT_KINDS, after)) {
      yield { records: links.map(({ record }) => record), place };
    }
  }

  async *commits(modelId: string, after: LogPlace): AsyncIterable<{ commits: Commit[]; place: LogPlace }> {
    for await (const { links, place } of this.entries<ModelRecord>(streamOf(modelId), MODEL_KINDS, after)) {
      yield { commits: links.map((link) => storedCommitOf(link).commit), place };
    }
  }

  last(modelId: string): Promise<number> {
    return this.log.last(streamOf(modelId));
  }

  follow(modelId: string, listener: (last: number) => void): () => void {
    return this.log.follow(streamOf(modelId), listener);
  }

  private async *entries<R extends Kinded>(
    stream: string,
    kinds: readonly R["kind"][],
    after: LogPlace,
  ): AsyncIterable<{ links: SealedRecord<R>[]; place: LogPlace }> {
    const last = await this.log.last(stream);
    if (last < after.position) {
      throw problemError("damaged", say("endsBeforeRead", { last, position: after.position }));
    }
    if (last === after.position) return;
    let { hash } = after;
    for await (const entry of this.log.read(stream, after.position + 1, last)) {
      const links = unseal<R>(entry, kinds, hash);
      hash = links[links.length - 1].hash;
      yield { links, place: { position: entry.position, hash } };
    }
  }
}
