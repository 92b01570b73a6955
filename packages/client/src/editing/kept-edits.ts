import { say } from "#messages/client";
import { problemError } from "#protocol";
import type { EditError, Intent } from "./edit.ts";

/**
 * Version 2 has `takesBack`. A reader of version 1 would take the ops that such an edit shows for ones to send.
 * Version 3 has `branchId`. An earlier reader would send such an edit to main.
 * Version 4 has `takesBack.run`. An earlier reader would revert only one phrase.
 */
export function versionOf({ takesBack }: Intent, branchId: string | undefined): number {
  if (takesBack?.run) return 4;
  if (branchId !== undefined) return 3;
  return takesBack ? 2 : 1;
}

/** A pending edit as JSON, with all that a later client needs to land it once. A stored format. */
export interface KeptEdit {
  readonly version: number;
  readonly modelId: string;
  /** The branch that it was made on, and the only one that it can land on. Absent for main. */
  readonly branchId?: string;
  readonly user: string;
  /** The client that made it. */
  readonly session: string;
  /** Its place among that client's edits. */
  readonly sequence: number;
  readonly edit: Intent;
}

/** Where pending edits outlast their client. Neither call is waited for, and neither may throw. */
export interface EditStorage {
  /**
   * An edit may be given again under the same `edit.id`, and then replaces the earlier one: a phrase with each keystroke,
   * and an undo when the edit that it waits for has landed.
   */
  keep(kept: KeptEdit): void;
  /** The edit landed, was cancelled, or was refused. One that ends with `close()` or with its token is not forgotten. */
  forget(kept: KeptEdit, refusal?: EditError): void;
}

/** In the order in which they were made. */
export function resumable(kept: readonly KeptEdit[]): KeptEdit[] {
  for (const { version, session, modelId, branchId, user, edit } of kept) {
    const expected = versionOf(edit, branchId);
    if (version !== expected) {
      throw problemError("bad-request", say("keptVersion", { version, expected }));
    }
    if (
      session !== kept[0].session ||
      modelId !== kept[0].modelId ||
      branchId !== kept[0].branchId ||
      user !== kept[0].user
    ) {
      throw problemError("bad-request", say("keptSessions"));
    }
  }
  const once = new Map<string, KeptEdit>();
  for (const each of kept) {
    if (once.get(each.edit.id)?.edit.takesBack?.revision === undefined) once.set(each.edit.id, structuredClone(each));
  }
  return [...once.values()].sort((a, b) => a.sequence - b.sequence);
}
