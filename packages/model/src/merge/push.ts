import type { Context, Decision } from "../commit/decide.ts";
import type { JsonValue } from "#protocol";
import type { ModelState } from "../state.ts";

/** What a file changed against its base. Neither state may change while the plan is in use. */
export interface PushPlan {
  readonly base: ModelState;
  readonly file: ModelState;
}

export interface PushOptions {
  /** Whose value stands in a clash. Without it, a clash refuses the push with `conflict`, listing all. */
  readonly prefer?: "file" | "model";
  readonly acceptErrors?: boolean;
  /** Without it, deleting most of the model is refused with `mass-delete`. */
  readonly allowMassDelete?: boolean;
  readonly note?: Record<string, JsonValue>;
}

/** Throws `incompatible-file` for another schema or length unit. */
export function planPush(base: ModelState, file: ModelState): PushPlan {
  throw new Error("Not written yet");
}
/** A push that changes nothing has no `result.writes`. */
export function decidePush(state: ModelState, plan: PushPlan, options: PushOptions, context: Context): Decision {
  throw new Error("Not written yet");
}
