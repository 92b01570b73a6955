import { filesNamedBy, isIssueAct } from "#issues";
import { type Entry, type Log, NoStreamError } from "#log";
import { say as sayRecovery } from "#messages/recovery";
import { say } from "#messages/storage";
import { type AuditVerification, ProblemError, problemError } from "#protocol";
import { entriesUpToLoss } from "../chain/damage.ts";
import { type Kinded, NO_HASH, unseal } from "../chain/entry.ts";
import { PROJECT_KINDS, streamOfProject } from "../projects/project-record.ts";
import { projectDamaged } from "../projects/projects.ts";
import type { ServiceStore } from "../store.ts";
import { AUDIT_KINDS, AUDIT_STREAM } from "./audit.ts";
import { pinFaults } from "./verify-milestones.ts";

/** Follows the chain of the audit stream, or of a project's, up to its first fault. */
export class RecordsCheck {
  private hash = NO_HASH;
  private records = 0;
  private fault: string | null = null;
  private readonly files = new Set<string>();

  constructor(private readonly kinds: readonly string[]) {}

  /** `lead` goes before a fault, and says what is damaged. */
  outcome(lead: string): AuditVerification {
    return { ok: this.fault === null, records: this.records, fault: this.fault && `${lead} ${this.fault}` };
  }

  take(entry: Entry): void {
    if (this.fault) return;
    try {
      for (const { hash, record } of unseal<Kinded>(entry, this.kinds, this.hash)) {
        if (isIssueAct(record)) for (const file of filesNamedBy(record)) this.files.add(file);
        this.hash = hash;
        this.records++;
      }
    } catch (error) {
      this.fail(error);
    }
  }

  /** With the files that the records name. */
  async takeAll(log: Log, stream: string): Promise<void> {
    try {
      const { entries, loss } = await entriesUpToLoss(log, stream);
      for await (const entry of entries) this.take(entry);
      if (loss) this.fail(loss);
      for (const hash of this.files) await log.getBlob(stream, hash);
    } catch (error) {
      this.fail(error instanceof NoStreamError ? problemError("damaged", say("itsLogMissing")) : error);
    }
  }

  /** Any failure but damage says nothing about what is stored, and is thrown on. */
  private fail(error: unknown): void {
    if (!(error instanceof ProblemError && error.problem.code === "damaged")) throw error;
    this.fault ??= error.message;
  }
}

export const AUDIT_DAMAGED = sayRecovery("auditDamaged");

export async function verifyAudit({ audit, environment: { log } }: ServiceStore): Promise<AuditVerification> {
  await audit.flush();
  const check = new RecordsCheck(AUDIT_KINDS);
  if ((await log.streams()).includes(AUDIT_STREAM)) await check.takeAll(log, AUDIT_STREAM);
  return check.outcome(AUDIT_DAMAGED);
}

export async function verifyProject(store: ServiceStore, name: string): Promise<AuditVerification> {
  const { catalog, environment } = store;
  const entry = catalog.projects.find(name);
  const check = new RecordsCheck(PROJECT_KINDS);
  if (entry) await check.takeAll(environment.log, streamOfProject(entry.id));
  const chain = check.outcome(projectDamaged(name));
  const faults = chain.ok ? await pinFaults(store, name) : [];
  return faults.length > 0 ? { ...chain, ok: false, fault: faults.join(" ") } : chain;
}
