import { chmodSync, existsSync, linkSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, extname } from "node:path";
import { cannot } from "../failure.ts";
import { t } from "../texts/link.ts";
import { type Save, sha256, statusOf } from "./saves.ts";
import type { StateFolder } from "./state.ts";

/**
 * Puts a pulled file in the place of a saved one. A rename onto that place would destroy a save that came after the
 * last look. So the old file is moved aside and looked at there, and the new one is hard-linked in, which fails if the
 * name has been taken. The old one stays aside until the next pull, since a tool may still have it open.
 */
export class Replacement {
  private readonly aside: string;
  private readonly incoming: string;
  private checked?: string;

  constructor(
    private readonly file: string,
    private readonly folder: StateFolder,
  ) {
    this.aside = folder.path("replaced");
    this.incoming = folder.path("incoming");
  }

  /** Whether it was written. `old` is undefined where there is no file yet. Call `recover` before. */
  async write(bytes: Uint8Array, old: Save | undefined): Promise<boolean> {
    const { file, aside, incoming } = this;
    try {
      for (const path of [aside, incoming]) rmSync(path, { force: true });
      await this.folder.update({ replaced: old?.hash });
      // Linked once here, so that a disk without hard links fails while the file is still in its place.
      const draft = this.folder.path("draft");
      writeFileSync(draft, bytes, { flush: true });
      linkSync(draft, incoming);
      rmSync(draft);
      if (statusOf(file)?.stamp !== old?.stamp) return false;
      if (old) {
        chmodSync(incoming, statSync(file).mode);
        renameSync(file, aside);
        if (sha256(readFileSync(aside)) !== old.hash) return false;
      }
      return this.place(incoming);
    } catch (error) {
      throw cannot(t("writeFile", { file }), error);
    } finally {
      this.finish();
    }
  }

  /** Mends what a killed pull left. Returns where it put a save that reached the old file after that was moved. */
  recover(): string | undefined {
    const { aside, file, folder } = this;
    this.finish();
    const seen = statusOf(aside);
    if (!seen || seen.stamp === this.checked) return undefined;
    if (sha256(readFileSync(aside)) === folder.current.replaced) {
      this.checked = seen.stamp;
      return undefined;
    }
    const extension = extname(file);
    const kept = `${file.slice(0, -extension.length)}.unpushed-${Date.now()}${extension}`;
    renameSync(aside, kept);
    return basename(kept);
  }

  /** While `incoming` is there, the old file may be out of its place. */
  private finish(): void {
    if (!existsSync(this.incoming)) return;
    if (existsSync(this.aside) && this.place(this.aside)) rmSync(this.aside);
    rmSync(this.incoming);
  }

  private place(path: string): boolean {
    try {
      linkSync(path, this.file);
      return true;
    } catch (error) {
      if (error instanceof Error && "code" in error && error.code === "EEXIST") return false;
      throw error;
    }
  }
}
