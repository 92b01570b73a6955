import type { Entry } from "#log";
import { say } from "#messages/recovery";
import { say as sayStorage } from "#messages/storage";
import { ProblemError, type Verification } from "#protocol";
import { AUDIT_KINDS, AUDIT_STREAM } from "../audit/audit.ts";
import { ChainCheck } from "../audit/chain-check.ts";
import { AUDIT_DAMAGED, RecordsCheck } from "../audit/verify-records.ts";
import { isBranchStep, ListedBranches } from "../catalog/branch-records.ts";
import { CONTROL_KINDS, CONTROL_STREAM, type ControlRecord } from "../catalog/control-record.ts";
import { KeptFiles } from "../catalog/kept-files.ts";
import { nameKey } from "../catalog/names.ts";
import { NO_HASH, sha256, unseal } from "../chain/entry.ts";
import { streamOf } from "../commits/model-record.ts";
import { PROJECT_KINDS, projectOfStream } from "../projects/project-record.ts";
import { projectDamaged } from "../projects/projects.ts";
import { readBackup } from "./backup-file.ts";

export interface BackupVerification {
  /** What is wrong with the backup as a whole, with its list of models, or with the records of a project or of the audit. */
  readonly faults: string[];
  readonly models: Verification[];
}

const MODEL_STREAM = /^model-([0-9a-f]{32})$/;

/** Reads on past an altered entry or file, so as to name the revision. Throws if the input is no backup at all. */
export async function verifyBackup(
  chunks: AsyncIterable<Uint8Array>,
  { model, head }: { readonly model?: string; readonly head?: string } = {},
): Promise<BackupVerification> {
  const faults: string[] = [];
  const listing = new Listing();
  const audit = new RecordsCheck(AUDIT_KINDS);
  const projects = new Map<string, RecordsCheck>();
  const blobs = new Set<string>();
  const checks = new Map<string, ChainCheck>();
  const checkOf = (id: string): ChainCheck => {
    const fileFault = async (owner: string, hash: string): Promise<string | undefined> =>
      blobs.has(`${streamOf(owner)}/${hash}`) ? undefined : sayStorage("fileMissingOrAltered", { hash });
    const check = checks.get(id) ?? new ChainCheck(id, fileFault, head);
    checks.set(id, check);
    return check;
  };

  let begun = false;
  try {
    for await (const item of readBackup(chunks, (error) => faults.push(error.message))) {
      begun = true;
      const id = MODEL_STREAM.exec(item.stream)?.[1];
      const project = projectOfStream(item.stream);
      if (project && item.kind === "stream") projects.set(project, new RecordsCheck(PROJECT_KINDS));
      else if (project && item.kind === "entry") projects.get(project)?.take(item);
      else if (item.kind === "blob") blobs.add(`${item.stream}/${sha256(item.data)}`);
      else if (item.kind === "entry" && item.stream === CONTROL_STREAM) listing.take(item);
      else if (item.kind === "entry" && item.stream === AUDIT_STREAM) audit.take(item);
      else if (id && item.kind === "entry") await checkOf(id).take(item);
      else if (id && item.kind === "drop") checks.delete(id);
    }
  } catch (error) {
    if (!(error instanceof ProblemError && begun)) throw error;
    faults.push(error.message);
  }

  // The list comes last. Where it was not read whole, models go by their ids.
  const unnamed =
    faults.length > 0 ? [...checks.keys()].filter((id) => !listing.names.has(id) && !checkOf(id).isOfBranch) : [];
  const named = [...listing.names].filter(([, name]) => model === undefined || nameKey(name) === nameKey(model));
  const models: Verification[] = [];
  for (const [id, name] of [...named, ...unnamed.map((id) => [id, id])]) {
    const branches = listing.branches.of(id).map((branch) => ({ branch, own: checkOf(branch.id) }));
    models.push(await checkOf(id).finish(name, listing.keptFiles.hashes(id), branches));
  }
  const recordFaults = [...listing.projects].map(([id, name]) => {
    const check = projects.get(id);
    return check ? check.outcome(projectDamaged(name)).fault : say("notInBackup", { Damage: projectDamaged(name) });
  });
  return {
    faults: [...faults, ...recordFaults, audit.outcome(AUDIT_DAMAGED).fault].filter((fault) => fault !== null),
    models,
  };
}

/** The models that a control stream lists, with its own chain checked. */
class Listing {
  readonly names = new Map<string, string>();
  readonly projects = new Map<string, string>();
  readonly keptFiles = new KeptFiles();
  readonly branches = new ListedBranches();
  private hash = NO_HASH;

  take(entry: Entry): void {
    try {
      for (const { record, hash } of unseal<ControlRecord>(entry, CONTROL_KINDS, this.hash)) {
        this.hash = hash;
        this.keptFiles.apply(record);
        if (isBranchStep(record)) this.branches.take(record);
        if (record.kind === "project-created") this.projects.set(record.project.id, record.project.name);
        if (record.kind === "model-deleted") this.names.delete(record.id);
        if (record.kind === "model-created" || record.kind === "model-updated") {
          this.names.set(record.model.id, record.model.name);
        }
      }
    } catch (error) {
      if (!(error instanceof ProblemError)) throw error;
      throw new ProblemError({
        ...error.problem,
        detail: say("catalogDamaged", { Cause: error.message }),
      });
    }
  }
}
