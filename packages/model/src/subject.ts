import type { ChangeAction, Field } from "#protocol";

/** A change before it is stamped. */
export interface Subject {
  readonly id: number;
  readonly action: ChangeAction;
  readonly fields: Field[];
  /** It changed only through other entities and no op named it, so its own record stays as it is. */
  readonly echo: boolean;
}
