import { filesNamedBy, isIssueAct } from "#issues";
import { type Entry, type Log, NoStreamError } from "#log";
import { say } from "#messages/recovery";
import { ATTACHMENT_PREFIX, problemError } from "#protocol";
import { isBranchStep, ListedBranches } from "../catalog/branch-records.ts";
import { CONTROL_KINDS, CONTROL_STREAM, type ControlRecord, type ModelEntry } from "../catalog/control-record.ts";
import { filesOf, KeptFiles } from "../catalog/kept-files.ts";
import { isMeshStream } from "../catalog/mesh-stream.ts";
import { Chain, START } from "../chain/chain.ts";
import { isDamage } from "../chain/damage.ts";
import { linesOf, unseal } from "../chain/entry.ts";
import { MODEL_KINDS, type ModelRecord, streamOf } from "../commits/model-record.ts";
import { DELIVERY_STREAM, Deliveries } from "../deliveries/deliveries.ts";
import { modelIdsOf, orphanOf } from "../exchange/orphans.ts";
import { readEntry } from "../models/checkpoint.ts";
import { PROJECT_KINDS, type ProjectRecord, projectOfStream, streamOfProject } from "../projects/project-record.ts";
import type { BackupItem } from "./backup-file.ts";

/** A stream that the control stream needs. A model's comes with those of its branches. */
interface Part {
  readonly stream: string;
  readonly branches: readonly string[];
  /** How many steps its branches have taken. A copy from before one of them may lack the revision that it names. */
  readonly steps: number;
}

/** The control stream up to one position, and what it needs there. */
interface Cut {
  readonly position: number;
  readonly parts: readonly Part[];
}

/**
 * All that was acknowledged before the call, while writers go on. The control stream comes last, so that when a model
 * is deleted under the copy, the cut can move past the deletion.
 */
export async function* backupItems(log: Log): AsyncGenerator<BackupItem> {
  const control = new Control(log);
  // First, so that no webhook's position is past the copy of its model.
  yield* new Deliveries(log).backupItems();
  const copied = new Map<string, Part>();
  const isCopied = ({ stream, steps }: Part): boolean => copied.get(stream)?.steps === steps;
  let cut: Cut;
  do {
    const ends = new Map<string, number>();
    do cut = await control.cut();
    while (!(await noteEnds(log, cut, ends)));
    for (const part of cut.parts.filter((each) => !isCopied(each))) {
      yield* drop(copied.get(part.stream));
      copied.delete(part.stream);
      const begun: string[] = [];
      let failure: unknown;
      try {
        const files = new Set(await control.neededFiles(part.stream));
        for (const stream of [part.stream, ...part.branches]) {
          begun.push(stream);
          yield* copy(log, stream, stream === part.stream ? files : new Set(), ends.get(stream), files);
        }
      } catch (error) {
        failure = error;
      }
      // Asked even after a clean copy: a stream that is being removed may just list fewer blobs.
      if (await control.isGone(part.stream)) yield* drop({ ...part, branches: begun.slice(1) });
      else if (failure) throw control.explain(begun.at(-1) ?? part.stream, failure);
      else copied.set(part.stream, part);
    }
  } while (!cut.parts.every(isCopied));
  yield* copy(log, CONTROL_STREAM, new Set(), cut.position);
}

function* drop(part: Part | undefined): Generator<BackupItem> {
  for (const stream of part ? [part.stream, ...part.branches] : []) yield { kind: "drop", stream };
}

/**
 * Adds where each model's and branch's copy is to end. A branch's end is taken first, so that its model has all that it
 * took in. False unless each model's end was noted before the cut too, and it has had no merge since: the cut might
 * lack that branch, or its last commits.
 */
async function noteEnds(log: Log, { parts }: Cut, ends: Map<string, number>): Promise<boolean> {
  let agree = true;
  for (const { stream, branches } of parts.filter((part) => part.stream.startsWith(streamOf("")))) {
    try {
      for (const branch of branches) ends.set(branch, await log.last(branch));
      const [before, last] = [ends.get(stream), await log.last(stream)];
      ends.set(stream, last);
      agree &&= before !== undefined;
      if (before === undefined || before === last) continue;
      for await (const { data } of log.read(stream, before + 1, last)) {
        agree &&= ![...linesOf(data)].some((line) => line.includes('"merge":{"'));
      }
    } catch (error) {
      // The copy meets it again, and knows whether the model was deleted.
      if (!(error instanceof NoStreamError || isDamage(error))) throw error;
    }
  }
  return agree;
}

/**
 * `blobs` are those whose loss must fail the backup, which a listing alone would pass over. It gains the listed ones.
 * `files` are those that the entries may name: a branch's are its model's.
 */
async function* copy(
  log: Log,
  stream: string,
  blobs: Set<string>,
  upTo?: number,
  files = blobs,
): AsyncGenerator<BackupItem> {
  yield { kind: "stream", stream };
  // A blob is stored before the entry that names it, so a later listing has all that these entries need.
  const last = upTo ?? (await log.last(stream));
  for (const hash of await log.blobs(stream)) blobs.add(hash);
  for (const hash of blobs) {
    yield { kind: "blob", stream, data: await log.getBlob(stream, hash) };
  }
  if (last === 0) return;
  for await (const entry of log.read(stream, 1, last)) {
    const lost = namedFiles(stream, entry).find((hash) => !files.has(hash));
    if (lost) throw problemError("damaged", say("storedFileMissing", { hash: lost }));
    yield { kind: "entry", stream, ...entry };
  }
}

/** Of a model, only the records that may be pushes or hold attachments are decoded. */
function namedFiles(stream: string, { position, data }: Entry): string[] {
  if (projectOfStream(stream)) {
    const records = unseal<ProjectRecord>({ position, data }, PROJECT_KINDS).map(({ record }) => record);
    return records.flatMap((record) => (isIssueAct(record) ? filesNamedBy(record) : []));
  }
  if (!stream.startsWith(streamOf(""))) return [];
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
  private readonly branches = new ListedBranches();
  /** By the model's stream. */
  private readonly steps = new Map<string, number>();
  /** In words, by their streams. */
  private readonly branchNames = new Map<string, string>();

  constructor(private readonly log: Log) {
    this.chain = new Chain<ControlRecord>(log, CONTROL_STREAM, CONTROL_KINDS, START, (links) => {
      for (const { record } of links) this.apply(record);
    });
  }

  async cut(): Promise<Cut> {
    // Listed first: an import is recorded before its stream is made, so none of these is an import unheard of.
    const present = await this.log.streams();
    await this.chain.catchUp();
    const parts: Part[] = [];
    for (const stream of new Set([...present, ...this.listed.keys(), ...this.projects])) {
      if (!(await this.isPart(stream))) continue;
      const branches = this.branches.of(this.listed.get(stream)?.id ?? "").map(({ id }) => streamOf(id));
      parts.push({ stream, branches, steps: this.steps.get(stream) ?? 0 });
    }
    return { position: this.chain.head.position, parts };
  }

  private async isPart(stream: string): Promise<boolean> {
    if (stream === CONTROL_STREAM || stream === DELIVERY_STREAM || isMeshStream(stream)) return false;
    if (this.unfinished.has(stream) || this.gone.has(stream) || this.branchNames.has(stream)) return false;
    const [id] = modelIdsOf([stream]);
    if (!id || this.listed.has(stream)) return true;
    // A fork makes its stream before it is listed.
    const orphan = await orphanOf(this.log, id, () => "unknown");
    return orphan !== undefined && !orphan.fork;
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
    if (!(isDamage(error) || error instanceof NoStreamError)) return error;
    const name = this.listed.get(stream)?.name;
    const what =
      name === undefined
        ? (this.branchNames.get(stream) ?? say("stream", { stream }))
        : say("model", { name: JSON.stringify(name) });
    return problemError("damaged", say("partDamaged", { What: what, Cause: error.message }));
  }

  private apply(record: ControlRecord): void {
    this.keptFiles.apply(record);
    if (isBranchStep(record)) {
      const branch = this.branches.take(record);
      if (!branch) return;
      const model = streamOf(branch.model);
      this.steps.set(model, (this.steps.get(model) ?? 0) + 1);
      const words = say("branch", {
        name: JSON.stringify(branch.name),
        model: JSON.stringify(this.listed.get(model)?.name),
      });
      this.branchNames.set(streamOf(branch.id), words);
    } else if (record.kind === "import-begun") this.unfinished.add(streamOf(record.id));
    else if (record.kind === "project-created") this.projects.add(streamOfProject(record.project.id));
    else if (record.kind === "import-abandoned" || record.kind === "model-deleted") this.gone.add(streamOf(record.id));
    else if (record.kind === "model-created" || record.kind === "model-updated") {
      this.unfinished.delete(streamOf(record.model.id));
      this.listed.set(streamOf(record.model.id), record.model);
    }
  }
}
