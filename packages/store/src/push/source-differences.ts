import { inSlices } from "#formats";
import { say } from "#messages/exchange";
import { diffStates, type ModelState, planPush } from "#model";
import { problemError, type SourceDifferences } from "#protocol";
import { nameKey } from "../catalog/names.ts";
import { stateAt } from "../history/past.ts";
import type { LiveModel } from "../models/live-model.ts";
import type { ModelHost } from "../models/model-host.ts";
import { linesOf, sourceLine, sourcesOf } from "./base.ts";
import { openKeptFile } from "./keeping.ts";
import { pushOnto, scratchCopy } from "./trial.ts";
import { inTurn } from "./turns.ts";

/** The newest comparison, which is read page by page. */
const compared = new WeakMap<LiveModel, SourceDifferences>();

/** Where the model differs from the last file of a source, whoever made it so. */
export function differencesFromSource(store: ModelHost, model: LiveModel, name: string): Promise<SourceDifferences> {
  return inTurn(model, async () => {
    const sources = await sourcesOf(store, model);
    const found = sources.find(({ source }) => nameKey(source) === nameKey(name));
    if (!found) {
      const known = sources.map(({ source }) => JSON.stringify(source)).join(", ");
      const offer = known ? say("itsSources", { known }) : "";
      throw problemError("not-found", say("unknownSource", { name: JSON.stringify(name), Offer: offer }));
    }
    const kept = linesOf(store, model, model.state).find(({ line }) => line === sourceLine(name));
    const file = kept?.hash ?? (await store.importedFile(model.id))?.hash ?? "";
    const { revision } = model.state;
    const subject = { source: found.source, file, pushed: found.revision, revision };
    const last = compared.get(model);
    if (last?.file === file && last.revision === revision) return { ...last, ...subject };
    const now = await stateAt(model, revision);
    const filed = kept ? await inModelNumbers(now, await openKeptFile(store, model, kept)) : await stateAt(model, 1);
    const differences = { ...subject, changes: await inSlices(diffStates(filed, now)) };
    compared.set(model, differences);
    return differences;
  });
}

/** A diff compares by instance number, so the model is made into the file first. */
async function inModelNumbers(model: ModelState, file: ModelState): Promise<ModelState> {
  const copy = await inSlices(scratchCopy(model));
  await inSlices(pushOnto(copy, await inSlices(planPush(copy, file))));
  return copy;
}
