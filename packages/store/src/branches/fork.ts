import { say } from "#messages/branches";
import { type BranchRequest, MAIN, MAX_OPEN_BRANCHES, problemError } from "#protocol";
import type { Catalog } from "../catalog/catalog.ts";
import type { BranchEntry } from "../catalog/control-record.ts";
import { checkName } from "../catalog/names.ts";
import { Chain, START } from "../chain/chain.ts";
import { NO_HASH, seal } from "../chain/entry.ts";
import { readLastCommit } from "../commits/last-commit.ts";
import { BRANCH_KINDS, type BranchRecord, type ForkRecord, streamOf } from "../commits/model-record.ts";
import { newId } from "../environment.ts";
import { resolveRevision } from "../history/revision-names.ts";
import { modelDeleted } from "../models/live-model.ts";
import type { ModelHost } from "../models/model-host.ts";

/** It copies nothing, and loads the model only to look up `from`. Only a proposed file has a `source`. */
export async function createBranch(
  host: ModelHost,
  modelId: string,
  request: BranchRequest & { readonly source?: string | null },
  by: string,
): Promise<BranchEntry> {
  const { catalog, environment } = host;
  const { name, description, source } = request;
  checkName("branch", name);
  await catalog.refresh();
  checkMayFork(catalog, modelId, name);
  const { revision, hash } = await forkPoint(host, modelId, request.from);
  const id = await unusedId(host);
  const time = environment.clock().toISOString();
  // The stream comes first, so that a listed branch without one is always damage.
  await writeFork(host, { kind: "fork", id, model: modelId, revision, hash, name, user: by, time });
  const branch = { id, model: modelId, name, description, from: revision, source, by, created: time };
  let refused = false;
  try {
    await catalog.record(by, () => {
      refused = true;
      checkMayFork(catalog, modelId, name);
      refused = false;
      return { kind: "branch-created", branch };
    });
  } catch (error) {
    // After any other failure the record may yet land.
    if (refused) await environment.log.remove(streamOf(id));
    throw error;
  }
  return { ...branch, state: "open", approvals: [] };
}

function checkMayFork(catalog: Catalog, modelId: string, name: string): void {
  const model = catalog.findModelById(modelId);
  if (!model) throw modelDeleted();
  if (model.archived) {
    throw problemError("archived", say("archived", { name: JSON.stringify(model.name) }));
  }
  if (name === MAIN) throw problemError("bad-request", say("mainReserved", { main: MAIN }));
  if (catalog.branches.find(modelId, name)?.state === "open") {
    throw problemError("exists", say("exists", { name: JSON.stringify(name) }));
  }
  if (catalog.branches.openOf(modelId).length >= MAX_OPEN_BRANCHES) {
    throw problemError("too-large", say("tooMany", { n: MAX_OPEN_BRANCHES }));
  }
}

async function forkPoint(
  host: ModelHost,
  modelId: string,
  from: BranchRequest["from"],
): Promise<{ revision: number; hash: string }> {
  if (from === undefined) return readLastCommit(host.environment.log, modelId);
  const model = await host.modelById(modelId);
  const [{ commit }] = await model.read((await resolveRevision(model, String(from))) - 1, 1);
  return commit;
}

/** A seeded `random` gives the same ids after a restart. */
async function unusedId(host: ModelHost): Promise<string> {
  const { catalog, environment } = host;
  for (;;) {
    const id = newId(environment);
    if (catalog.standingOf(id) !== "unknown" || catalog.branches.findById(id)) continue;
    await environment.log.create(streamOf(id));
    if ((await environment.log.last(streamOf(id))) === 0) return id;
  }
}

async function writeFork({ environment }: ModelHost, fork: ForkRecord): Promise<void> {
  const chain = new Chain<BranchRecord>(environment.log, streamOf(fork.id), BRANCH_KINDS, START, () => undefined);
  if (await chain.append([seal(fork, NO_HASH)])) return;
  throw problemError("unavailable", say("streamTaken"), { retryAfter: 1 });
}
