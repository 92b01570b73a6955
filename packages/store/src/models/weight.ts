import type { ModelState } from "#model";

// Rounded up from the heap and buffers that Revit models took. The `budget` benchmark checks the sum.
const BYTES_PER_MODEL = 64 * 1024;
const INDEX_BYTES_PER_INSTANCE = 72;
const FINDINGS_BYTES_PER_INSTANCE = 128;
const BYTES_PER_SNAPSHOT_BYTE = 6;
const BYTES_PER_EDITED_INSTANCE = 768;
const BYTES_PER_LATER_COMMIT = 2560;

export const weightOfEdits = (instances: number): number => instances * BYTES_PER_EDITED_INSTANCE;

/** An estimate of a model's memory in bytes, since V8 cannot tell what one object keeps alive. */
export function weightOf(
  { file, revision, heldInstances }: ModelState,
  snapshot: { readonly revision: number; readonly bytes: number },
  hasFindings: boolean,
  isBranch = false,
): number {
  const findings = hasFindings ? file.count * FINDINGS_BYTES_PER_INSTANCE : 0;
  const later = (revision - snapshot.revision) * BYTES_PER_LATER_COMMIT;
  // A branch shares the file and its indexes, and its snapshot may hold edits that it shares too.
  if (isBranch) return BYTES_PER_MODEL + findings + weightOfEdits(heldInstances) + later;
  const edits = snapshot.bytes * BYTES_PER_SNAPSHOT_BYTE + later;
  return BYTES_PER_MODEL + file.bytes.length + file.count * INDEX_BYTES_PER_INSTANCE + findings + edits;
}
