import { say } from "#messages/exchange";
import { type Context, type ModelState, outcomeOf, type SettingWrites, storedAttachments } from "#model";
import { type Conflict, type PushRemarks, problemError } from "#protocol";
import { sha256 } from "../chain/entry.ts";
import { attachIntent } from "../exchange/attachments.ts";
import { stateAt } from "../history/past.ts";
import type { LiveModel } from "../models/live-model.ts";
import type { Basis, KeptFile } from "./base.ts";

export interface PushedAttachment {
  readonly name: string;
  readonly bytes: Uint8Array;
}

interface Arriving {
  readonly attachments?: readonly PushedAttachment[];
  readonly attachmentBytes?: number;
  readonly author: { readonly user: string };
}

interface Merged extends Pick<PushRemarks, "attachments" | "skippedAttachments"> {
  /** Undefined if nothing is to be stored. */
  readonly settings?: SettingWrites;
  readonly conflicts: Conflict[];
}

/** The attachments that come with a pushed file. Each is merged as one value: by its content in the base, the file and the model. */
export class PushedAttachments {
  private readonly files: readonly (PushedAttachment & { readonly hash: string })[];
  private readonly user: string;
  private base = new Map<string, string>();
  private pushedBefore: KeptFile["attachments"];

  constructor({ attachments = [], attachmentBytes = Infinity, author }: Arriving) {
    const large = attachments.find(({ bytes }) => bytes.length > attachmentBytes);
    if (large) {
      const detail = say("attachmentTooLarge", { name: large.name, n: large.bytes.length, limit: attachmentBytes });
      throw problemError("too-large", detail);
    }
    this.files = attachments.map(({ name, bytes }) => ({ name: name.normalize(), bytes, hash: sha256(bytes) }));
    this.user = author.user;
  }

  get hashes(): [name: string, hash: string][] {
    return this.files.map(({ name, hash }) => [name, hash]);
  }

  async readBase(model: LiveModel, { kept, state }: Basis): Promise<void> {
    // A colleague's package may hold the very same model file, and other drawings.
    this.pushedBefore = kept && (kept.source !== null || kept.user === this.user) ? kept.attachments : undefined;
    if (this.files.length === 0) return;
    const exported = kept?.fork && kept.fork.branch !== model.branch ? kept.fork.revision : kept?.exported;
    const revision = kept ? (exported ?? 1) : state.revision;
    const seen = kept || revision === 1 ? await stateAt(model, await withImported(model, revision)) : state;
    const held = [...storedAttachments(seen)].map(([name, { hash }]): [string, string] => [name, hash]);
    this.base = new Map([...held, ...Object.entries(this.pushedBefore ?? {})]);
  }

  merge(state: ModelState, fileWins: boolean, context: Context): Merged {
    const stored = storedAttachments(state);
    const conflicts: Conflict[] = [];
    const skippedAttachments: string[] = [];
    const taken = this.files.filter(({ name, hash }) => {
      const [was, held] = [this.base.get(name), stored.get(name)];
      if (held?.hash === hash) return false;
      const outcome = outcomeOf([was, hash, held?.hash]);
      if (outcome === "conflicts") {
        const { user = "", revision = state.revision } = held ?? {};
        const fate = held ? say("otherContent", { user, revision }) : say("wasRemoved");
        const message = say("attachmentConflict", { name: JSON.stringify(name), Fate: fate });
        const values = { base: was ?? null, theirs: held?.hash ?? null, yours: hash };
        conflicts.push({ key: name, globalId: null, type: "Attachment", path: [], ...values, user, revision, message });
      }
      const lands = outcome === "conflicts" ? fileWins : outcome === "lands";
      if (!lands) skippedAttachments.push(name);
      return lands;
    });
    const additions = taken.map(({ name, bytes }) => ({ name, bytes, replace: true }));
    return {
      settings: additions.length > 0 ? attachIntent(additions).decide(state, context).result.settings : undefined,
      conflicts,
      attachments: additions.map(({ name }) => ({ name, action: stored.has(name) ? "replaced" : "added" })),
      skippedAttachments,
    };
  }

  /** The content that a commit may come to name. Which of it lands depends on what others commit meanwhile. */
  missingFrom(state: ModelState): Uint8Array[] {
    const stored = storedAttachments(state);
    return this.files.filter(({ name, hash }) => stored.get(name)?.hash !== hash).map(({ bytes }) => bytes);
  }

  /** What the next push of this line takes for its base. */
  toKeep(): Pick<KeptFile, "attachments"> {
    const attachments = { ...this.pushedBefore, ...Object.fromEntries(this.hashes) };
    return Object.keys(attachments).length > 0 ? { attachments } : {};
  }
}

/** The attachments of an import are a commit of their own, which follows it. */
async function withImported(model: LiveModel, revision: number): Promise<number> {
  if (revision > 1 || model.state.revision === 1) return revision;
  const [first, second] = await model.commitsAt([1, 2]);
  return second.user === first.user && second.changes.length === 0 && !second.note ? 2 : 1;
}
