import { say } from "#messages/client";
import { type Commit, type Conflict, type Finding, type Op, type Problem, ProblemError } from "#protocol";
import type { Typing } from "./typing.ts";

/** One user action, as plain data. Typing reads as a `set` of the whole text that it led to. */
export interface Edit {
  /** The id of its commit. */
  readonly id: string;
  readonly ops: readonly Op[];
  /** The revision that its author was looking at. */
  readonly base: number;
  readonly message?: string;
  readonly overwrite?: boolean;
}

/** What an undo, a redo or a revert takes back. It is fixed when the user asks. */
export interface TakingBack {
  readonly kind: "undo" | "redo" | "revert";
  /** The edits of its step. If none of them lands, it is dropped. */
  readonly ids: readonly string[];
  /** Set once the step has landed. */
  revision?: number;
  readonly acceptErrors?: boolean;
  /** The whole run of typing that the revision is a phrase of. */
  readonly run?: boolean;
  /** The ops of the step as it was first made. */
  readonly about: readonly Op[];
}

/** An edit with all that is needed to make it again on another state of its document. */
export interface Intent extends Edit {
  readonly typing?: Typing;
  /** The run of typing that it is a phrase of. */
  readonly run?: string;
  readonly takesBack?: TakingBack;
}

export type Draft = Omit<Intent, "id" | "base"> & { readonly base?: number };

export interface QueueOptions {
  /** The edit comes back at once for this reason. */
  readonly fault?: string;
  /** It is a keystroke, which waits for the rest of its phrase. */
  readonly keystroke?: boolean;
  /** For its commit, in place of a new one. */
  readonly id?: string;
  /** Hears of the edit before it shows, in place of the undo stack, for which it is then no new step. */
  readonly record?: (edit: Intent) => void;
}

/** The server works out what a revert writes. Its `ops` are only what is shown meanwhile. */
export const isRevert = ({ takesBack, typing }: Pick<Intent, "takesBack" | "typing">): boolean =>
  takesBack !== undefined && !typing;

export const CANCELLED: Problem = {
  type: "urn:ifcsync:problem:cancelled",
  title: say("cancelled"),
  status: 409,
  detail: say("cancelledUnsent"),
  code: "cancelled",
};

/** The key of the entity that an op names. */
export const keyOf = (op: Op): string | undefined => (op.op === "create" ? op.globalId : op.id);

export const keysOf = ({ ops, takesBack }: Intent): string[] => [
  ...new Set([...ops, ...(takesBack?.about ?? [])].flatMap((op) => keyOf(op) ?? [])),
];

/** An edit that came back, with the reason. It no longer shows in the loaded entities. */
export class EditError extends ProblemError {
  override readonly name: string = "EditError";
  readonly code: string;
  /** The errors that the edit would have added. */
  readonly findings: readonly Finding[];
  /** Each has both values: `theirs` and `yours`. */
  readonly conflicts: readonly Conflict[];
  readonly #again: () => Promise<Commit>;

  constructor(
    problem: Problem,
    readonly edit: Edit,
    /** The edit was sent, and the client ended before it heard the answer. The log has its `id` if it landed. */
    readonly mayHaveLanded: boolean,
    again: () => Promise<Commit>,
    /** The user had undone it by the time that it came back, so nothing that they wanted is lost. */
    readonly undone: boolean = false,
  ) {
    super(problem);
    this.code = problem.code;
    this.findings = problem.findings ?? [];
    this.conflicts = problem.conflicts ?? [];
    this.#again = again;
  }

  /** Makes the edit again, over what others changed meanwhile. The commit lists what it overwrote. */
  overwrite(): Promise<Commit> {
    return this.#again();
  }
}
