import { inSlices } from "#formats";
import { say } from "#messages/exchange";
import { type Author, CONTENT_PREFIX, type ModelState, SettingKind, updatedTo } from "#model";
import { type PushBase, problemError, type SourceList } from "#protocol";
import type { ExportedElsewhere } from "../branches/export-origin.ts";
import type { KeptFile as KeptModelFile } from "../catalog/control-record.ts";
import { nameKey } from "../catalog/names.ts";
import { streamOf } from "../commits/model-record.ts";
import { stateAt } from "../history/past.ts";
import { resolveRevision } from "../history/revision-names.ts";
import type { LiveModel } from "../models/live-model.ts";
import type { ModelHost } from "../models/model-host.ts";
import { openFile } from "../models/open-file.ts";
import { compareEdits, editsBetween } from "./compare-edits.ts";

/** A push's commit sets its file as the newest of its line. */
export const PUSHED_FILES = new SettingKind<KeptFile>(`${CONTENT_PREFIX}pushes/`);
const FILES_OFFERED = 20;
const FILE_BASE = /^file:([0-9a-f]{64})$/;

/** `attachments` has the hash that each name was last pushed with in this line. A stored format: see docs/internals/storage.md. */
export type KeptFile = KeptModelFile & {
  readonly attachments?: Readonly<Record<string, string>>;
  readonly fork?: Fork;
};

/** Where `exported` is a revision of a branch. After the merge, main has another revision of that number. */
type Fork = { readonly branch: string; readonly revision: number };

export interface Arrival {
  readonly file: ModelState;
  readonly hash: string;
  readonly author: Author;
  readonly source?: string;
  /** The revision of this model that the file's header names. */
  readonly exported?: number;
  readonly fork?: Fork;
  readonly elsewhere?: ExportedElsewhere;
}

export interface Basis extends PushBase {
  readonly state: ModelState;
  /** The line that the file continues, if it is not a source's. */
  readonly line?: string;
  /** Where the base is a file. */
  readonly kept?: KeptFile;
}

/** The newest file of each line, newest first. */
export function linesOf({ catalog }: ModelHost, model: LiveModel, state: ModelState): KeptFile[] {
  const committed = PUSHED_FILES.list(state.settings).values();
  const seen = model.branch === undefined ? Number.POSITIVE_INFINITY : (updatedTo(state) ?? model.forkedAt);
  const unchanged = catalog.keptFiles.of(model.id).filter(({ revision }) => revision <= seen);
  // The sort is stable, so a push without changes comes after the commit whose revision it saw.
  const all = [...committed, ...unchanged].sort((a, b) => a.revision - b.revision);
  return [...new Map(all.map((file) => [file.line, file])).values()].sort((a, b) => b.revision - a.revision);
}

export const sourceLine = (source: string): string => `source/${nameKey(source)}`;

/** The sources that a model has had a file from, the most recent first. */
export async function sourcesOf(store: ModelHost, model: LiveModel): Promise<SourceList["sources"]> {
  await Promise.all([store.catalog.refresh(), model.catchUp()]);
  const imported = { source: (await store.importedFile(model.id))?.source ?? null, revision: 1 };
  const sources = new Map<string, SourceList["sources"][number]>();
  for (const { source, revision } of [...linesOf(store, model, model.state), imported]) {
    if (source !== null && !sources.has(nameKey(source))) sources.set(nameKey(source), { source, revision });
  }
  return [...sources.values()];
}

/** Finds what the author of a file last saw, and asks where that is not certain. See docs/push.md. */
export class BaseFinder {
  constructor(
    private readonly store: ModelHost,
    private readonly model: LiveModel,
    private readonly lines: readonly KeptFile[],
    private readonly arrival: Arrival,
  ) {}

  async given(text: string): Promise<Basis> {
    const hash = FILE_BASE.exec(text)?.[1];
    if (hash === undefined) return this.revision(await resolveRevision(this.model, text), say("asGiven"));
    const kept = this.lines.find((file) => file.hash === hash);
    if (kept) return this.file(kept, say("asGiven"));
    throw this.question(say("unknownFileHash", { hash }));
  }

  async find(): Promise<Basis> {
    const { source, exported, elsewhere } = this.arrival;
    if (elsewhere) throw this.question(elsewhere.cause, [elsewhere.shared]);
    const previous = source === undefined ? undefined : this.lines.find(({ line }) => line === sourceLine(source));
    if (exported !== undefined) return this.ofExport(exported, previous);
    const named = JSON.stringify(source);
    if (previous?.exported === null) return this.file(previous, say("previousFile", { source: named }));
    if (previous) {
      // That file held the edits made here. This one may never have, and would then take them all back.
      throw this.question(say("noLongerExport", { source: named }));
    }
    const imported = (await this.store.importedFile(this.model.id))?.source;
    if (source !== undefined && imported && nameKey(imported) === nameKey(source)) {
      return this.revision(1, say("importedOfSource", { source: named }));
    }
    if (this.model.state.revision === 1) return this.revision(1, say("onlyRevision"));
    const why = source === undefined ? say("noSourceNamed") : say("noEarlierFile", { source: named });
    const known = (await sourcesOf(this.store, this.model))
      .slice(0, FILES_OFFERED)
      .map((each) => JSON.stringify(each.source));
    const offer = known.length > 0 ? say("knownSources", { known: known.join(", ") }) : "";
    throw this.question(say("noBaseInHeader", { Why: why, Offer: offer }));
  }

  /** A file that is edited in place keeps its header, though it has moved on with each push. */
  private async ofExport(exported: number, previous: KeptFile | undefined): Promise<Basis> {
    if (exported > this.model.state.revision) {
      throw this.question(say("unknownRevision", { exported }));
    }
    const { file, hash, author, fork } = this.arrival;
    const again = say("sameFile");
    const basis = await this.revision(exported, say("namedInHeader"));
    const siblings = this.lines.filter((kept) => kept.exported === exported && kept.fork?.branch === fork?.branch);
    const same = siblings.find((kept) => kept.hash === hash);
    if (same) return this.file(same, again);
    if (siblings.length === 0) return basis;

    const edits = await inSlices(editsBetween(basis.state, file));
    let best: { basis: Basis; size: number } | undefined;
    let doubted: KeptFile | undefined;
    for (const kept of siblings) {
      const candidate = await this.file(kept, again);
      const earlier = await inSlices(editsBetween(basis.state, candidate.state));
      const relation = compareEdits(earlier, edits);
      const isOwn = kept.user === author.user;
      // One source may still stand for two copies, and the second must not take back the work of the first.
      const revises =
        relation !== "apart" || edits.size === 0 || [...earlier.keys()].every((place) => edits.has(place));
      if (kept === previous && isOwn && revises) return candidate;
      // Where a value differs from a colleague's, it is a conflict, and no later state of their file.
      const follows = relation === "holds" || (relation === "grown" && isOwn);
      if (follows && earlier.size > (best?.size ?? 0)) best = { basis: candidate, size: earlier.size };
      const takesAllBack = edits.size === 0 && earlier.size > 0;
      if ((relation === "unclear" || takesAllBack) && isOwn) doubted ??= kept;
    }
    if (best) return best.basis;
    if (!doubted) return basis;
    throw this.question(say("lacksEdits", { revision: doubted.revision, none: edits.size === 0 }), [
      { base: `file:${doubted.hash}`, reason: say("thatFile") },
      { base: String(exported), reason: say("theExport") },
    ]);
  }

  private async revision(revision: number, reason: string): Promise<Basis> {
    return { base: String(revision), reason, state: await stateAt(this.model, revision) };
  }

  private async file(kept: KeptFile, reason: string): Promise<Basis> {
    const { hash, encoding, line, source, user } = kept;
    const bytes = await this.store.environment.log.getBlob(streamOf(this.model.id), hash);
    const state = hash === this.arrival.hash ? this.arrival.file : await openFile(bytes, encoding);
    return {
      base: `file:${hash}`,
      reason,
      state,
      kept,
      ...(source === null && user === this.arrival.author.user && { line }),
    };
  }

  private question(cause: string, first: readonly PushBase[] = []): Error {
    const newest = this.model.state.revision;
    const all = [
      ...first,
      ...this.lines.slice(0, FILES_OFFERED).map(({ hash, source, user, revision }) => {
        const of = source === null ? "" : say("ofSource", { source: JSON.stringify(source) });
        return { base: `file:${hash}`, reason: say("pushedFile", { Source: of, user, revision }) };
      }),
      { base: "1", reason: say("importedFile") },
      { base: String(newest), reason: say("newestRevision") },
    ];
    const choices = all.filter(({ base }, index) => all.findIndex((other) => other.base === base) === index);
    return problemError("base-needed", say("giveBase", { Cause: cause }), { choices });
  }
}
