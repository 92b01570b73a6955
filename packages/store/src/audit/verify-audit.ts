import type { Entry } from "#log";
import { type AuditVerification, ProblemError } from "#protocol";
import { entriesUpToLoss } from "../chain/damage.ts";
import { NO_HASH, unseal } from "../chain/entry.ts";
import type { ServiceStore } from "../store.ts";
import { AUDIT_KINDS, AUDIT_STREAM, type AuditRecord } from "./audit.ts";

/** Follows the chain of the audit stream up to its first fault. */
export class AuditCheck {
  private hash = NO_HASH;
  private records = 0;
  private fault: string | null = null;

  get verdict(): AuditVerification {
    return { ok: this.fault === null, records: this.records, fault: this.fault };
  }

  take(entry: Entry): void {
    if (this.fault) return;
    try {
      for (const { hash } of unseal<AuditRecord>(entry, AUDIT_KINDS, this.hash)) {
        this.hash = hash;
        this.records++;
      }
    } catch (error) {
      this.fail(error);
    }
  }

  /** Any failure but damage says nothing about what is stored, and is thrown on. */
  fail(error: unknown): void {
    if (!(error instanceof ProblemError && error.problem.code === "damaged")) throw error;
    this.fault ??= `The record of refusals and administrative acts is damaged. ${error.message}`;
  }
}

export async function verifyAudit({ audit, environment: { log } }: ServiceStore): Promise<AuditVerification> {
  await audit.flush();
  const check = new AuditCheck();
  if (!(await log.streams()).includes(AUDIT_STREAM)) return check.verdict;
  try {
    const { entries, loss } = await entriesUpToLoss(log, AUDIT_STREAM);
    for await (const entry of entries) check.take(entry);
    if (loss) check.fail(loss);
  } catch (error) {
    check.fail(error);
  }
  return check.verdict;
}
