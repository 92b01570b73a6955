import type { Model } from "./site.ts";

/** One try to change a model. Its `mark` is the commit's message, by which it is found in the log. */
export interface Edit {
  readonly mark: string;
  readonly user: string;
  readonly model: Model;
  readonly key: string;
  readonly field: string;
  /** For a move, the metres along y. */
  readonly value: string | number | null;
  readonly sent: number;
  readonly answered: number;
  readonly commit?: { readonly revision: number; readonly hash: string };
  readonly refusal?: string;
  /** Whether a try may have landed without an answer. */
  readonly repeated: boolean;
}

/** What the members were told. It is written from the answers alone, and never from a later reading. */
export class Ledger {
  readonly edits: Edit[] = [];
  /** Changes of members and firms, in order. `value` is null for a removal. */
  readonly rights: { name: string; value: object | null; answered: number }[] = [];
  readonly merges: { branch: string; issue: number }[] = [];
  readonly issues: { id: string; title: string }[] = [];
  readonly comments: { issue: string; id: string; text: string }[] = [];
  readonly milestones: { name: string; after: Record<string, number>; approvers: string[] }[] = [];
  /** Acts other than edits that a member may never do, with the answer's status. */
  readonly trespasses: { user: string; act: string; status: number }[] = [];
  /** Each fault, with the writes that it caught unanswered. */
  readonly faults: { kind: string; caught: string[] }[] = [];
}
