import { existsSync } from "node:fs";
import { mkdir, readdir, readFile, rename, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { Level } from "level";
import { z } from "zod";
import { cannot, UsageError } from "../failure.ts";
import { t } from "../texts/link.ts";

const ancestry = z.object({
  /** What the next save is compared with: the first of these that the server has. null lets the server find it. */
  bases: z.array(z.string().nullable()),
  /** The revision up to which the file has everybody's work, or 0. */
  upTo: z.int(),
});
export type Ancestry = z.infer<typeof ancestry>;

const save = ancestry.extend({
  name: z.string(),
  /** Of the bytes on disk. */
  hash: z.string(),
  modified: z.number(),
  /** The model and revision in its header. */
  origin: z.string().optional(),
  /** Whether that names the linked model. */
  isExport: z.boolean(),
});

const pending = save.extend({
  id: z.string(),
  /** As the server names the file: the hash of its STEP text. */
  stepHash: z.string(),
  /** The branch that takes it, should it be proposed. */
  proposal: z.string(),
  /** The rest of the push's query, so that a repeat is the same request. */
  query: z.record(z.string(), z.string().optional()),
});
export type PendingSave = z.infer<typeof pending>;

/** A stored format: see docs/push.md. */
const linkState = z.object({
  version: z.literal(1),
  /** The ids of the model and of the branch. */
  target: z.array(z.string()),
  /** For files without our header, unless the user names one. */
  source: z.string(),
  /** The newest save that the server took, and the model's revision by then. */
  last: save.extend({ revision: z.int() }).optional(),
  /** By origin, newest first: each copy of the model that a tool may still have in memory. */
  copies: z.array(ancestry.extend({ origin: z.string() })),
  /** What was written to the file since `last`, oldest first. */
  pulls: z.array(z.object({ hash: z.string(), revision: z.int() })),
  /** The branch that holds `last`, until it is merged. */
  proposal: z.string().optional(),
  /** On its way, and perhaps landed. */
  pending: pending.optional(),
  /** The hash of the file that a pull is moving, or has moved, out of its place. */
  replaced: z.string().optional(),
});
export type LinkState = z.infer<typeof linkState>;

/** What a link keeps beside its file. One process holds it at a time. */
export class StateFolder {
  private constructor(
    private readonly folder: string,
    private readonly lock: Level,
    /** Undefined until the server has been reached once. */
    public state: LinkState | undefined,
  ) {}

  static async open(folder: string, linked: string): Promise<StateFolder> {
    await mkdir(folder, { recursive: true }).catch((error) =>
      Promise.reject(cannot(t("makeFolder", { folder }), error)),
    );
    // Node has no file lock of its own. The system frees Level's when the process ends, however it ends.
    const lock = new Level(join(folder, "lock"));
    await lock.open().catch((error) => {
      if (error.cause?.code !== "LEVEL_LOCKED") throw cannot(t("lockFolder", { folder }), error.cause ?? error);
      throw new UsageError(t("otherLink", { linked }));
    });
    const file = join(folder, "state.json");
    try {
      const state = existsSync(file) ? linkState.parse(JSON.parse(await readFile(file, "utf8"))) : undefined;
      return new StateFolder(folder, lock, state);
    } catch (error) {
      await lock.close();
      if (!(error instanceof SyntaxError || error instanceof z.ZodError)) throw cannot(t("readFile", { file }), error);
      throw new UsageError(t("stateDamaged", { file, folder }));
    }
  }

  get current(): LinkState {
    if (!this.state) throw new Error("A link was used before it knew its model");
    return this.state;
  }

  path(name = ""): string {
    return join(this.folder, name);
  }

  async update(change: Partial<LinkState>): Promise<void> {
    await this.write({ ...this.current, ...change });
  }

  async write(state: LinkState): Promise<void> {
    await this.writeWhole("state.json", JSON.stringify(state));
    this.state = state;
    const needed = [state.last, state.pending].map((each) => `${each?.hash}.save`);
    for (const name of await readdir(this.folder)) {
      if (name.endsWith(".save") && !needed.includes(name)) await rm(this.path(name));
    }
  }

  /** The copy stays for as long as `last` or `pending` names it. */
  keepSave(hash: string, bytes: Uint8Array): Promise<void> {
    return this.writeWhole(`${hash}.save`, bytes);
  }

  readSave(hash: string): Promise<Buffer> {
    return readFile(this.path(`${hash}.save`));
  }

  close(): Promise<void> {
    return this.lock.close();
  }

  private async writeWhole(name: string, content: string | Uint8Array): Promise<void> {
    try {
      await writeFile(this.path("next"), content, { flush: true });
      await rename(this.path("next"), this.path(name));
    } catch (error) {
      throw cannot(t("writeNamed", { name: this.path(name) }), error);
    }
  }
}
