import * as Y from "yjs";
import { say } from "#messages/models";
import {
  type Author,
  conflictReason,
  type EntityView,
  MAX_DOCUMENT_UPDATE_BYTES,
  type OpenDocument,
  type Phrase,
  type Received,
  viewOf,
} from "#model";
import { ProblemError, problemError } from "#protocol";
import type { Catalog } from "../catalog/catalog.ts";
import type { StoredCommit } from "../commits/model-record.ts";
import { type Environment, newId } from "../environment.ts";
import type { LiveModel } from "../models/live-model.ts";
import { reference } from "../workers/channel.ts";
import { DocumentStorage } from "./document-storage.ts";
import { commitWrites, phraseIntent, refusalOf } from "./edits.ts";
import type { DocumentListener, DocumentMembership, Joiner, UpdateTerms } from "./membership.ts";
import { TypingRuns } from "./typing-runs.ts";

/** How long an update with gaps waits for those that it builds on. A client's answer to a sync brings them. */
const GAP_MS = 2000;
const MAX_EARLY_UPDATES = 1000;

/** What a document needs of the host of its model. */
export interface DocumentHost {
  readonly environment: Environment;
  readonly catalog: Catalog;
  tellHeld(): void;
}

interface Member {
  readonly author: Author;
  readonly listener: DocumentListener;
  synced?: boolean;
  /** Its next update is its answer to a sync that showed a foreign history. */
  foreign?: boolean;
  /** Updates with gaps. */
  early?: { readonly updates: Uint8Array[]; readonly timer: NodeJS.Timeout; terms: UpdateTerms };
  typing?: { readonly phrase: Phrase; told?: string };
}

/**
 * An open document in memory, with its members. It takes one step at a time, and each ends with the document equal to
 * the entity and stored, before anyone is told. If a step fails it is dropped, and its clients return to what is stored.
 */
export class HeldDocument {
  private readonly members = new Set<Member>();
  private readonly storage: DocumentStorage;
  private readonly runs: TypingRuns;
  private readonly stops: (() => void)[];
  private document!: OpenDocument;
  private key: string;
  private steps: Promise<unknown> = Promise.resolve();
  private followWaits = false;
  private ended?: Error;

  constructor(
    private readonly host: DocumentHost,
    private readonly model: LiveModel,
    private readonly instance: number,
    private view: EntityView,
    onEnd: () => void,
  ) {
    const { environment } = host;
    this.key = model.state.graph.keyOf(instance);
    this.storage = new DocumentStorage(environment, model.stream, instance);
    this.runs = new TypingRuns(
      () => newId(environment),
      (due) => this.later(() => this.commitPhrases(({ id }) => id === due.id)),
    );
    this.stops = [
      model.subscribe((batch) => this.notice(batch)),
      model.onEnd((reason) => this.end(reason)),
      onEnd,
      () => host.tellHeld(),
    ];
    host.tellHeld();
    this.later(async () => {
      this.document = await this.storage.load(view);
      // Before it follows the graph, which may have one of these phrases already and would double it.
      await this.commitPhrases(() => true);
    });
  }

  async join({ author }: Joiner, listener: DocumentListener): Promise<DocumentMembership> {
    const member: Member = { author, listener };
    this.members.add(member);
    await this.step(() => this.settle());
    return reference<DocumentMembership>({
      key: this.key,
      sync: (stateVector) => this.answered(() => this.sync(member, stateVector)),
      update: (update, terms) => this.answered(() => this.update(member, update, terms)),
      close: () => this.leave(member),
    });
  }

  /** Commits what is unsaved. What cannot be stays stored for the next load. */
  async flush(): Promise<void> {
    await this.step(() => this.commitPhrases(() => true)).catch(() => undefined);
  }

  private async sync(member: Member, stateVector: Uint8Array): Promise<void> {
    await this.model.catchUp();
    await this.settle();
    const answer = asInput(() => this.document.answer(stateVector));
    member.foreign = answer.foreign && !member.synced;
    member.synced = true;
    member.listener.onSynced(answer.update, answer.stateVector);
  }

  private async update(member: Member, update: Uint8Array, terms: UpdateTerms): Promise<void> {
    if (this.host.catalog.position < terms.catalogPosition) await this.host.catalog.refresh();
    if (await this.take(member, update, terms)) {
      if (member.early) await this.takeEarly(member, false);
      return;
    }
    member.early ??= { updates: [], terms, timer: setTimeout(() => this.giveUpWaiting(member), GAP_MS) };
    const { updates } = member.early;
    member.early.terms = terms;
    updates.push(update);
    const bytes = updates.reduce((sum, each) => sum + each.length, 0);
    if (updates.length > 1) {
      await this.takeEarly(member, updates.length >= MAX_EARLY_UPDATES || bytes > MAX_DOCUMENT_UPDATE_BYTES);
    }
  }

  private giveUpWaiting(member: Member): void {
    this.answered(() => this.takeEarly(member, true)).catch((error: Error) => this.leave(member, error));
  }

  private async takeEarly(member: Member, despiteGaps: boolean): Promise<void> {
    const { early } = member;
    if (!early || !(await this.take(member, Y.mergeUpdates(early.updates), early.terms, despiteGaps))) return;
    clearTimeout(early.timer);
    member.early = undefined;
  }

  /** False if the update has gaps, and was left alone. */
  private async take(member: Member, update: Uint8Array, terms: UpdateTerms, despiteGaps = false): Promise<boolean> {
    const { user } = member.author;
    const base = this.model.state.revision;
    if (!this.follow()) await this.settle();
    const sender = { user, foreign: member.foreign, despiteGaps, isViewer: terms.refusal !== undefined };
    const received = asInput(() => this.document.receive(update, sender, this.view));
    if (received === "gaps") return false;
    member.foreign = false;
    for (const write of received.conflicts) {
      const reason = terms.refusal ?? conflictReason(this.model.state, this.instance, write);
      this.document.refuse({ path: [write.root, write.key], value: write.value ?? null, user, reason });
    }
    for (const attribute of received.typed) await this.takeTyping(member, attribute, terms);
    if (received.writes.length > 0) await this.takeWrites(member.author, received.writes, base, terms);
    await this.settle();
    // Any other edit ends a phrase. Only keys that are stored may be committed, or a crash could double them.
    if (received.writes.length > 0) await this.commitPhrases(({ author }) => author.user === user);
    return true;
  }

  private async takeTyping(member: Member, attribute: string, terms: UpdateTerms): Promise<void> {
    const { document, model, instance } = this;
    const phrase = this.runs.phraseFor(member.author, attribute);
    const reason =
      terms.refusal ?? (await refusalOf(model.dryRun(phraseIntent(document, instance, phrase), member.author)));
    if (reason !== undefined) return document.refuseTyping(phrase, reason);
    document.keepTyping(phrase);
    this.runs.typed(phrase);
    member.typing = { phrase };
  }

  private async takeWrites(
    author: Author,
    writes: Received["writes"],
    base: number,
    { refusal }: UpdateTerms,
  ): Promise<void> {
    const { document, model, instance } = this;
    const outcome = refusal === undefined ? await commitWrites(model, { instance, base, author }, writes) : undefined;
    // After a later commit, a value that differs from the one written may be a colleague's, and not a correction.
    const after = outcome?.revision === model.state.revision ? viewOf(model.state.graph, instance) : undefined;
    for (const write of writes) {
      const { root, key, value } = write;
      const reason = refusal ?? outcome?.refused.get(write);
      if (reason === undefined) document.landed(write, author.user, after ? after[root].get(key) : value);
      else document.refuse({ path: [root, key], value: value ?? null, user: author.user, reason });
    }
  }

  private async commitPhrases(isDue: (phrase: Phrase) => boolean): Promise<void> {
    const { document, model, instance } = this;
    for (const phrase of [...document.phrases.values()].filter(isDue)) {
      const refusal = document.changesText(phrase)
        ? await refusalOf(model.propose(phraseIntent(document, instance, phrase), phrase.author))
        : undefined;
      document.endPhrase(phrase, refusal);
      this.runs.endPhrase(phrase);
    }
    await this.settle();
  }

  private notice(batch: readonly StoredCommit[]): void {
    if (this.followWaits || !keysTouchedBy(batch).has(this.key)) return;
    this.followWaits = true;
    this.later(() => {
      this.followWaits = false;
      return this.settle();
    });
  }

  /** False if the entity is deleted. */
  private follow(): boolean {
    const { graph } = this.model.state;
    const view = viewOf(graph, this.instance);
    if (view) [this.view, this.key] = [view, graph.keyOf(this.instance)];
    else for (const phrase of this.document.phrases.values()) this.document.endPhrase(phrase, this.deleted().message);
    this.document.follow(this.view);
    return view !== undefined;
  }

  /** Follows the graph, stores the document, and tells the members. */
  private async settle(): Promise<void> {
    const exists = this.follow();
    if (this.ended) throw this.ended;
    await this.storage.save(this.document);
    const update = this.document.publish();
    for (const member of this.members) {
      if (update && member.synced) member.listener.onUpdate(update);
      this.tellTyping(member);
    }
    if (!exists) throw this.deleted();
  }

  private tellTyping(member: Member): void {
    const { typing, listener } = member;
    if (!typing) return;
    const { id, attribute } = typing.phrase;
    const text = this.document.phrases.has(id) ? this.document.shownText(attribute) : undefined;
    if (text === undefined) member.typing = undefined;
    else if (text === typing.told) return;
    typing.told = text;
    listener.onTyping(text === undefined ? undefined : { key: this.key, attribute, text });
  }

  private leave(member: Member, reason?: Error): void {
    if (!this.members.delete(member)) return;
    member.listener.close(reason);
    this.later(async () => {
      // It brings what was waiting for a gap to close at its next sync.
      clearTimeout(member.early?.timer);
      await this.commitPhrases(({ id }) => this.members.size === 0 || id === member.typing?.phrase.id);
      if (this.members.size === 0) this.end(problemError("unavailable", say("documentClosed")));
    });
  }

  private end(reason: Error): void {
    if (this.ended) return;
    this.ended = reason;
    this.runs.close();
    for (const stop of this.stops) stop();
    for (const { listener, early } of this.members) {
      clearTimeout(early?.timer);
      listener.close(reason);
    }
    this.members.clear();
  }

  private deleted(): Error {
    return problemError("not-found", say("entityDeleted", { key: this.key }));
  }

  private step(action: () => Promise<void>): Promise<void> {
    const done = this.steps.then(async () => {
      if (this.ended) throw this.ended;
      await action().catch((error: Error) => {
        if (!(error instanceof BadInput)) this.end(error);
        throw error;
      });
    });
    this.steps = done.catch(() => undefined);
    return done;
  }

  /** A step for a member, which is told what was wrong with its input. */
  private answered(action: () => Promise<void>): Promise<void> {
    return this.step(action).catch((error: unknown) => {
      throw error instanceof BadInput ? error.cause : error;
    });
  }

  /** A step that nobody waits for. The members are told if it fails. */
  private later(action: () => Promise<void>): void {
    this.step(action).catch(() => undefined);
  }
}

/** One member's fault, which has left the document as it was. */
class BadInput extends Error {}

function asInput<T>(read: () => T): T {
  try {
    return read();
  } catch (cause) {
    throw cause instanceof ProblemError ? new BadInput(cause.message, { cause }) : cause;
  }
}

const touchedKeys = new WeakMap<object, Set<string>>();

/** Worked out once for all the open documents of a model. */
function keysTouchedBy(batch: readonly StoredCommit[]): Set<string> {
  const keys =
    touchedKeys.get(batch) ??
    new Set(
      batch.flatMap(({ commit, result }) => [
        ...commit.changes.map(({ key, formerKey }) => formerKey ?? key),
        ...(result?.refresh ?? []),
        ...(result?.documents.map(({ key }) => key) ?? []),
      ]),
    );
  touchedKeys.set(batch, keys);
  return keys;
}
