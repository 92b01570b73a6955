import { existsSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { setTimeout } from "node:timers/promises";
import { EXIT_REFUSED, problemOf, UsageError } from "../../failure.ts";
import { Link, OtherTarget, type Place } from "../../link/link.ts";
import { LinkedModel } from "../../link/linked-model.ts";
import { interrupted, type Notice } from "../../link/notices.ts";
import type { LinkOptions } from "../../link/options.ts";
import { MODEL_FILE, newestIn, statusOf } from "../../link/saves.ts";
import { StateFolder } from "../../link/state.ts";
import type { Output } from "../../output.ts";
import { stopSignal } from "../../stop-signal.ts";
import { t } from "../../texts/link.ts";

/** The file is polled, since a network share sends no events. */
const LOOK_MS = 200;
const [ASK_MS, LONGEST_WAIT_MS] = [2000, 30_000];

/** Resolves with the exit code. */
export async function link(model: string, path: string, options: LinkOptions, output: Output): Promise<number> {
  const place = placeOf(path, options);
  const kept = place.isFolder
    ? join(place.path, ".ifcsync")
    : join(dirname(place.path), `.${basename(place.path)}.ifcsync`);
  const stop = new AbortController();
  const linked = new LinkedModel(model, options, stop.signal);
  // A new link fails on a wrong address, token or name as every command does. An old one may start offline.
  if (!existsSync(kept)) await linked.head();
  const folder = await StateFolder.open(kept, path);
  if (!options.once) {
    void stopSignal().then(() => stop.abort());
    output.note(t("linking", { path, model }));
  }
  let told = "";
  const tell = ({ lines, ...notice }: Notice): void => {
    const message = lines.join("\n");
    if (message !== told) output.result({ ...notice, message }, lines);
    told = message;
  };
  try {
    return await watchPlace(new Link(place, linked, folder, options, tell), place, options, tell, stop.signal);
  } finally {
    await folder.close();
  }
}

function placeOf(given: string, { pull, propose, branch }: LinkOptions): Place {
  // A pull must replace the file that a symbolic link points to, and not the link.
  const path = existsSync(given) ? realpathSync(given) : resolve(given);
  const isFolder = statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;
  if (!isFolder && !MODEL_FILE.test(path)) {
    throw new UsageError(t("notLinkable", { given }));
  }
  if (!existsSync(dirname(path))) throw new UsageError(t("noFolder", { given, path: dirname(path) }));
  if (isFolder && pull) throw new UsageError(t("pullNeedsFile"));
  if (propose !== undefined && branch !== undefined) throw new UsageError(t("proposeOrBranch"));
  return { path, isFolder };
}

async function watchPlace(
  link: Link,
  { path, isFolder }: Place,
  { settle, once }: LinkOptions,
  tell: (notice: Notice) => void,
  stop: AbortSignal,
): Promise<number> {
  const pause = Math.min(ASK_MS, 2 * settle);
  let stamp: string | undefined;
  let due = performance.now() + settle;
  for (let failures = 0; !stop.aborted; await setTimeout(Math.min(LOOK_MS, settle / 2))) {
    let standing: Notice | undefined;
    try {
      link.recover();
      const seen = isFolder ? await newestIn(path) : statusOf(path);
      if (seen?.stamp !== stamp) [stamp, due] = [seen?.stamp, performance.now() + settle];
      if (performance.now() < due) continue;
      standing = await link.step(seen);
      failures = 0;
    } catch (error) {
      if (stop.aborted) break;
      if (error instanceof OtherTarget) throw error;
      standing = interrupted(problemOf(error));
      failures++;
    }
    if (!standing) continue;
    tell(standing);
    if (once) return standing.event === "waiting" || standing.event === "refused" ? EXIT_REFUSED : 0;
    due = performance.now() + Math.min(LONGEST_WAIT_MS, pause * 1.5 ** failures);
  }
  return 0;
}
