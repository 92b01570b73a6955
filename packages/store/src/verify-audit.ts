import type { Entry } from "#log";
import { type AuditVerification, ProblemError } from "#protocol";
import { AUDIT_KINDS, AUDIT_STREAM, type AuditRecord } from "./audit.ts";
import { NO_HASH, unseal } from "./entry.ts";
import type { Store } from "./store.ts";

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

export async function verifyAudit({ audit, environment: { log } }: Store): Promise<AuditVerification> {
  await audit.flush();
  const check = new AuditCheck();
  const last = (await log.streams()).includes(AUDIT_STREAM) ? await log.last(AUDIT_STREAM) : 0;
  try {
    if (last > 0) for await (const entry of log.read(AUDIT_STREAM, 1, last)) check.take(entry);
  } catch (error) {
    check.fail(error);
  }
  return check.verdict;
}
