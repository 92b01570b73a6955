import { type Entry, type Log, NoStreamError } from "#log";
import { ATTACHMENT_PREFIX, ProblemError, problemError } from "#protocol";
import { CONTROL_KINDS, CONTROL_STREAM, type ControlRecord, type ModelEntry } from "../catalog/control-record.ts";
import { filesOf, KeptFiles } from "../catalog/kept-files.ts";
import { Chain, START } from "../chain/chain.ts";
import { linesOf, unseal } from "../chain/entry.ts";
import { MODEL_KINDS, type ModelRecord, streamOf } from "../commits/model-record.ts";
import { DELIVERY_STREAM, Deliveries } from "../deliveries/deliveries.ts";
import { readEntry } from "../models/checkpoint.ts";
import { streamOfProject } from "../projects/project-record.ts";
import type { BackupItem } from "./backup-file.ts";

/** The control stream up to one position, and the streams that it needs there. */
interface Cut {
  readonly position: number;
  readonly streams: readonly string[];
}

/**
 * All that was acknowledged before the call, while writers go on. The control stream comes last, so that when a model
 * is deleted under the copy, the cut can move past the deletion.
 */
export async function* backupItems(log: Log): AsyncGenerator<BackupItem> {
  const control = new Control(log);
  // First, so that no webhook's position is past the copy of its model.
  yield* new Deliveries(log).backupItems();
  const copied = new Set([DELIVERY_STREAM]);
  let cut: Cut;
  do {
    cut = await control.cut();
    for (const stream of cut.streams.filter((name) => !copied.has(name))) {
      let failure: unknown;
      try {
        yield* copy(log, stream, await control.neededFiles(stream));
      } catch (error) {
        failure = error;
      }
      // Asked even after a clean copy: a stream that is being removed may just list fewer blobs.
      if (await control.isGone(stream)) yield { kind: "drop", stream };
      else if (failure) throw control.explain(stream, failure);
      else copied.add(stream);
    }
  } while (!cut.streams.every((stream) => copied.has(stream)));
  yield* copy(log, CONTROL_STREAM, [], cut.position);
}

/** `needed` are blobs whose loss must fail the backup, which a listing alone would pass over. */
async function* copy(log: Log, stream: string, needed: readonly string[], upTo?: number): AsyncGenerator<BackupItem> {
  yield { kind: "stream", stream };
  // A blob is stored before the entry that names it, so a later listing has all that these entries need.
  const last = upTo ?? (await log.last(stream));
  const hashes = new Set([...needed, ...(await log.blobs(stream))]);
  for (const hash of hashes) {
    yield { kind: "blob", stream, data: await log.getBlob(stream, hash) };
  }
  if (last === 0) return;
  for await (const entry of log.read(stream, 1, last)) {
    const lost = stream.startsWith(streamOf("")) && namedFiles(entry).find((hash) => !hashes.has(hash));
    if (lost) throw problemError("damaged", `The stored file ${lost} is missing.`);
    yield { kind: "entry", stream, ...entry };
  }
}

/** Only the records that may be pushes or hold attachments are decoded. */
function namedFiles({ position, data }: Entry): string[] {
  return [...linesOf(data)]
    .filter((line) => line.includes('"note":{"push":') || line.includes(`"${ATTACHMENT_PREFIX}`))
    .flatMap((line) => filesOf(unseal<ModelRecord>({ position, data: line }, MODEL_KINDS)[0].record));
}

/** What the control stream says of the other streams. Unlike the catalog, it moves only when asked. */
class Control {
  private readonly chain: Chain<ControlRecord>;
  /** Each stream's model. */
  private readonly listed = new Map<string, ModelEntry>();
  private readonly projects = new Set<string>();
  private readonly unfinished = new Set<string>();
  private readonly gone = new Set<string>();
  private readonly keptFiles = new KeptFiles();

  constructor(private readonly log: Log) {
    this.chain = new Chain<ControlRecord>(log, CONTROL_STREAM, CONTROL_KINDS, START, (links) => {
      for (const { record } of links) this.apply(record);
    });
  }

  async cut(): Promise<Cut> {
    // Listed first: an import is recorded before its stream is made, so none of these is an import unheard of.
    const present = await this.log.streams();
    await this.chain.catchUp();
    const streams = [...new Set([...present, ...this.listed.keys(), ...this.projects])].filter(
      (stream) => stream !== CONTROL_STREAM && !this.unfinished.has(stream) && !this.gone.has(stream),
    );
    return { position: this.chain.head.position, streams };
  }

  async isGone(stream: string): Promise<boolean> {
    await this.chain.catchUp();
    return this.gone.has(stream);
  }

  async neededFiles(stream: string): Promise<string[]> {
    const model = this.listed.get(stream);
    const links = model ? await readEntry(this.log, model.id, 1) : [];
    return [...links.flatMap(({ record }) => filesOf(record)), ...this.keptFiles.hashes(model?.id ?? "")];
  }

  explain(stream: string, error: unknown): unknown {
    const isDamage = error instanceof ProblemError && error.problem.code === "damaged";
    if (!(isDamage || error instanceof NoStreamError)) return error;
    const name = this.listed.get(stream)?.name;
    const what = name === undefined ? `stream ${stream}` : `model ${JSON.stringify(name)}`;
    return problemError("damaged", `The ${what} is damaged. ${error.message}`);
  }

  private apply(record: ControlRecord): void {
    this.keptFiles.apply(record);
    if (record.kind === "import-begun") this.unfinished.add(streamOf(record.id));
    else if (record.kind === "project-created") this.projects.add(streamOfProject(record.project.id));
    else if (record.kind === "import-abandoned" || record.kind === "model-deleted") this.gone.add(streamOf(record.id));
    else if (record.kind === "model-created" || record.kind === "model-updated") {
      this.unfinished.delete(streamOf(record.model.id));
      this.listed.set(streamOf(record.model.id), record.model);
    }
  }
}
