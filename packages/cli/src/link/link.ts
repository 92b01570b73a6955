import { randomBytes, randomUUID } from "node:crypto";
import { basename, parse } from "node:path";
import { say as sayTitle } from "#messages/titles";
import { hasProblem, problemOf, UsageError } from "../failure.ts";
import { formatOf } from "../files/file-format.ts";
import { translated } from "../texts/language.ts";
import { t } from "../texts/link.ts";
import { ancestryOf } from "./ancestry.ts";
import { afterDelivery, deliver } from "./delivery.ts";
import type { Head, LinkedModel } from "./linked-model.ts";
import { delivered, type Notice, refused, waiting } from "./notices.ts";
import type { Decisions, LinkOptions } from "./options.ts";
import { Replacement } from "./replacement.ts";
import { type Content, contentOf, type FileStatus, originKey, readSave, type Save, sha256 } from "./saves.ts";
import type { PendingSave, StateFolder } from "./state.ts";

const PULLS_KEPT = 1000;
const RETRY_REFUSED_MS = 30_000;
/** A pull is a whole export. While colleagues type there is always one due, so a rest of so many times its length follows. */
const REST_PER_PULL = 4;
/** Only a new commit can lift these. */
const ABOUT_CONTENT = ["conflict", "invalid", "mass-delete", "base-needed", "incompatible-file", "too-large"];

/** The server has not looked at the save, or may have landed it, so the same request is made again. */
const PASSING = ["usage", "unauthorized", "stalled", "rate-limited", "not-found", "unavailable", "storage-full"];

export interface Place {
  readonly path: string;
  readonly isFolder: boolean;
}

/** Keeps a file, or a folder of exports, and a model in step. */
export class Link {
  private readonly replacement: Replacement;
  private save?: Save;
  private unfinished?: { stamp: string; notice: Notice };
  private refusal?: { hash: string; revision: number; time: number; notice: Notice };
  /** The stamp of the file at the start, which is what the decisions among the options are about. */
  private first?: string;
  /** Once a file has been seen, its absence may be the middle of a save. */
  private mayCreate = true;
  private nextPull = 0;

  constructor(
    private readonly place: Place,
    private readonly model: LinkedModel,
    private readonly folder: StateFolder,
    private readonly options: LinkOptions,
    private readonly tell: (notice: Notice) => void,
  ) {
    this.replacement = new Replacement(place.path, folder);
  }

  /** Needs no server, so that a file that a killed pull left aside is back at once. */
  recover(): void {
    const kept = this.folder.state && this.replacement.recover();
    if (!kept) return;
    const advice = t("keptAside", { kept });
    this.tell(waiting("set-aside", t("savedDuringPull", { advice })));
  }

  /** Does what is due for a file that has settled, and says how things stand. Undefined if it has changed again. */
  async step(seen: FileStatus | undefined): Promise<Notice | undefined> {
    this.first ??= seen?.stamp ?? "";
    if (seen) this.mayCreate = false;
    const head = await this.reach();
    const { pending } = this.folder.current;
    if (pending) {
      await this.send(pending, head);
      return undefined;
    }
    if (!seen) return this.withoutFile(head);
    if (this.unfinished?.stamp === seen.stamp) return this.unfinished.notice;
    if (this.save?.stamp !== seen.stamp) {
      const save = (await readSave(seen))?.save;
      if (!save) return undefined;
      this.save = save;
    }
    const { save } = this;
    const { last, pulls } = this.folder.current;
    const upTo = save.hash === last?.hash ? last.upTo : pulls.findLast(({ hash }) => hash === save.hash)?.revision;
    if (upTo !== undefined) return this.follow(save, upTo, head);
    if (this.place.isFolder && last && save.modified < last.modified) {
      return waiting("older", t("olderExport", { name: save.name, pushed: last.name }));
    }
    return this.standingRefusal(save, head) ?? this.offer(save, head);
  }

  private async reach(): Promise<Head> {
    const head = await this.model.head();
    const { folder } = this;
    const { target } = head;
    if (!folder.state) await folder.write({ version: 1, target, source: this.newName(), copies: [], pulls: [] });
    if (folder.current.target.join() !== target.join()) {
      const cause = t("linkedElsewhere", { path: this.place.path });
      throw new OtherTarget(t("linkAfresh", { cause, path: folder.path() }));
    }
    return head;
  }

  private standingRefusal(save: Save, head: Head): Notice | undefined {
    if (this.refusal?.hash !== save.hash) return undefined;
    const { notice, revision, time } = this.refusal;
    const isHopeless = revision === head.revision && ABOUT_CONTENT.includes(notice.problem?.code ?? "");
    return isHopeless || this.options.once || Date.now() - time < RETRY_REFUSED_MS ? notice : undefined;
  }

  private async offer(save: Save, head: Head): Promise<Notice | undefined> {
    const bytes = (await readSave(save))?.bytes;
    if (!bytes) return undefined;
    let content: Content;
    try {
      content = await contentOf(bytes, this.options.encoding);
    } catch (error) {
      if (!hasProblem(error)) throw error;
      const line = t("notWhole", { name: save.name, detail: translated(error.problem.detail) });
      this.unfinished = { stamp: save.stamp, notice: waiting("unfinished", line) };
      return this.unfinished.notice;
    }
    const pending = await this.plan(save, content).catch((error) => this.refuse(save, head, error));
    if (!pending) return undefined;
    await this.folder.keepSave(save.hash, bytes);
    await this.folder.update({ pending });
    await this.send(pending, head);
    return undefined;
  }

  private async plan({ name, hash, modified, stamp }: Save, content: Content): Promise<PendingSave> {
    const { folder, model } = this;
    const { source, encoding, match, message = sayTitle("saved", { name }), propose } = this.options;
    const { base, prefer, acceptErrors, allowMassDelete }: Decisions = stamp === this.first ? this.options : {};
    const { bases, upTo } =
      base === undefined ? await ancestryOf(content, { folder, model, encoding, source }) : { bases: [base], upTo: 0 };
    const state = folder.current;
    const isExport = state.target.includes(content.origin?.model ?? "");
    // The server keeps the last file of each copy of an export apart, but that of other files only by their source.
    const named = source ?? (isExport ? undefined : state.source);
    const query = { source: named, encoding, match, message, prefer, acceptErrors, allowMassDelete };
    return {
      ...{ id: randomUUID(), name, hash, modified, isExport, bases, upTo },
      stepHash: content.stepHash,
      origin: originKey(content.origin),
      proposal: propose ?? state.proposal ?? this.newName(),
      query: Object.fromEntries(Object.entries(query).map(([key, value]) => [key, value?.toString()])),
    };
  }

  private async send(pending: PendingSave, head: Head): Promise<void> {
    const { folder, model } = this;
    const route = head.target.length > 1 ? "push" : this.options.propose === undefined ? "push-or-propose" : "propose";
    const delivery = await deliver(model, pending, await folder.readSave(pending.hash), route).catch((error) =>
      this.refuse(pending, head, error),
    );
    if (!delivery) {
      await folder.update({ pending: undefined });
      // Decisions that came with this start have not been tried on a save that was on its way before it.
      if (!this.save) this.refusal = undefined;
      return;
    }
    await folder.write(afterDelivery(folder.current, pending, delivery, head.revision));
    this.tell(delivered(pending.name, delivery.outcome));
  }

  private refuse({ name, hash }: Pick<Save, "name" | "hash">, { revision }: Head, error: unknown): undefined {
    const problem = problemOf(error);
    if (!hasProblem(error) || PASSING.includes(problem.code)) throw error;
    this.refusal = { hash, revision, time: Date.now(), notice: refused(name, problem) };
  }

  /** For a file that the server has, and that holds everybody's work up to the revision `upTo`. */
  private async follow(save: Save, upTo: number, head: Head): Promise<Notice | undefined> {
    const { proposal: branch, last } = this.folder.current;
    const afresh = t("giveUpAdvice");
    if (branch !== undefined) {
      const state = (await this.model.branch(branch))?.state;
      if (state === "merged") {
        await this.folder.update({ proposal: undefined });
        return undefined;
      }
      if (state === "open") {
        const line = t("waitsForReview", { name: save.name, branch });
        return {
          event: "in-review",
          branch,
          lines: [line + (this.options.pull ? t("noPullUntilMerge") : "")],
        };
      }
      const cause = t("proposalClosed", { branch, name: save.name });
      return { ...waiting("closed", t("proposeAgain", { cause, afresh })), branch };
    }
    if (last && head.revision < last.revision) {
      const cause = t("modelWentBack", { revision: head.revision, earlier: last.revision, name: save.name });
      return waiting("behind", t("pushAgain", { cause, path: this.folder.path() }));
    }
    if (!this.options.pull || upTo >= head.revision || performance.now() < this.nextPull) {
      return { event: "current", lines: [t("nothingUnpushed", { name: save.name })] };
    }
    const { revision } = head;
    const began = performance.now();
    const bytes = await this.model.export(revision, formatOf(save.path));
    const pulls = [...this.folder.current.pulls, { hash: sha256(bytes), revision }].slice(-PULLS_KEPT);
    await this.folder.update({ pulls });
    this.recover();
    if (!(await this.replacement.write(bytes, save))) return undefined;
    this.nextPull = performance.now() + REST_PER_PULL * (performance.now() - began);
    const line = t("pulledReload", { revision, name: save.name });
    const notice: Notice = { event: "pulled", revision, lines: [line] };
    this.tell(notice);
    return notice;
  }

  private async withoutFile({ revision }: Head): Promise<Notice | undefined> {
    const { path, isFolder } = this.place;
    if (isFolder) return waiting("missing", t("waitingForExport", { path }));
    if (!this.options.pull || !this.mayCreate) return waiting("missing", t("waitingForSave", { path }));
    const bytes = await this.model.export(revision, formatOf(path));
    const origin = originKey((await contentOf(bytes)).origin);
    const [name, hash] = [basename(path), sha256(bytes)];
    const ancestry = { bases: [String(revision)], upTo: revision };
    if (!(await this.replacement.write(bytes, undefined))) return undefined;
    await this.folder.keepSave(hash, bytes);
    const last = { name, hash, modified: Date.now(), origin, isExport: true, revision, ...ancestry };
    await this.folder.update({ last, pulls: [], proposal: undefined });
    const notice: Notice = { event: "pulled", revision, lines: [t("pulled", { revision, name })] };
    this.tell(notice);
    return notice;
  }

  /** For a source or a proposal. Two people may well link files of one name. */
  private newName(): string {
    const stem = [...parse(this.place.path).name.replace(/[^\p{L}\p{N}]+/gu, "-")].slice(0, 60).join("");
    return `${stem}-${randomBytes(3).toString("hex")}`;
  }
}

/** Waiting does not mend this. */
export class OtherTarget extends UsageError {}
