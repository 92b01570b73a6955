import { atOnce } from "#formats";
import { ModelState } from "#model";
import { type PushBase, problemError } from "#protocol";
import { compareEdits, editsBetween } from "#store";
import { t } from "../texts/link.ts";
import type { LinkedModel } from "./linked-model.ts";
import { type Content, contentOf, originKey } from "./saves.ts";
import type { Ancestry, StateFolder } from "./state.ts";

const UNKNOWN: Ancestry = { bases: [null], upTo: 0 };
const PULLS_COMPARED = 6;

interface AncestryInputs {
  readonly folder: StateFolder;
  readonly model: LinkedModel;
  readonly encoding?: string;
  /** The one that the user named. */
  readonly source?: string;
}

/**
 * What a save was made from. That is what its tool last opened or saved, and not what the file held last: the tool
 * may never have seen a pull.
 */
export async function ancestryOf(content: Content, inputs: AncestryInputs): Promise<Ancestry> {
  const { target, copies, last, pulls } = inputs.folder.current;
  const { origin } = content;
  if (origin && target.includes(origin.model)) {
    const copy = copies.find((each) => each.origin === originKey(origin));
    if (copy) return copy;
    const { revision } = origin;
    const isPulled = originKey(origin) === last?.origin || pulls.some((pull) => pull.revision === revision);
    return { bases: [isPulled ? String(revision) : null], upTo: origin.model === target.at(-1) ? revision : 0 };
  }
  return origin && originKey(origin) !== last?.origin ? UNKNOWN : byContent(content, inputs);
}

/** Without a header, a save shows that its tool loaded a pulled file by holding what that pull brought. */
async function byContent(content: Content, { folder, model, encoding, source }: AncestryInputs): Promise<Ancestry> {
  const { last, pulls } = folder.current;
  if (!last) return UNKNOWN;
  if (pulls.length === 0 && !last.isExport) return last;
  const open = async (bytes: Uint8Array): Promise<ModelState> =>
    ModelState.open((await contentOf(bytes, encoding)).file);
  const saved = ModelState.open(content.file);
  const previous = await open(await folder.readSave(last.hash));
  const edits = atOnce(editsBetween(previous, saved));
  const choices: PushBase[] = last.bases
    .flatMap((base) => base ?? [])
    .slice(-1)
    .map((base) => ({ base, reason: t("baseSaveBefore") }));

  let best = { ancestry: last as Ancestry, state: previous, rank: 0 };
  let isUnclear = false;
  const pulled = async (revision: number): Promise<ModelState> => open(await model.export(revision));
  const isBeyondSave = async (revision: number): Promise<boolean> =>
    [...atOnce(editsBetween(previous, await pulled(revision))).keys()].some((place) => !edits.has(place));
  const revisions = edits.size > 0 ? pulls.map(({ revision }) => revision) : [];
  for (const revision of await likeliest(revisions, isBeyondSave)) {
    const state = await pulled(revision);
    const brought = atOnce(editsBetween(previous, state));
    const relation = compareEdits(brought, edits);
    if (relation === "apart") continue;
    choices.push({
      base: String(revision),
      reason: t("basePulled"),
    });
    isUnclear ||= relation === "unclear";
    // Where the save has another value than a pull, its author may not have seen that one. So one held whole wins.
    const rank = { holds: 1 + brought.size, grown: 1, unclear: 0 }[relation];
    if (rank > best.rank) best = { ancestry: { bases: [String(revision)], upTo: revision }, state, rank };
  }
  const question = (cause: string): Error => problemError("base-needed", t("baseUnknown", { cause }), { choices });
  if (best.rank === 0 && isUnclear) throw question(t("holdsSomePulled"));
  if (!last.isExport) return best.ancestry;

  // The first file without a header may be a fresh export of a tool that never saw the edits made here.
  const imported = await open(await model.export(1));
  const history = atOnce(editsBetween(imported, best.state));
  const relation = history.size === 0 ? "holds" : compareEdits(history, atOnce(editsBetween(imported, saved)));
  if (relation === "holds" || relation === "grown") return best.ancestry;
  if (source !== undefined) return UNKNOWN;
  choices.push({ base: "1", reason: t("baseImported") });
  throw question(t("lacksEdits"));
}

/** Each comparison costs a download. So of many pulls, take those up to the first that changes what the save does not. */
async function likeliest(revisions: number[], isBeyondSave: (revision: number) => Promise<boolean>): Promise<number[]> {
  if (revisions.length <= PULLS_COMPARED) return revisions;
  let [low, high] = [0, revisions.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (await isBeyondSave(revisions[middle])) high = middle;
    else low = middle + 1;
  }
  return revisions.slice(0, low + 1).slice(-PULLS_COMPARED);
}
