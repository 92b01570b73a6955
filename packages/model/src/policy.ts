import type { Policy } from "#protocol";
import { SettingKind, type SettingWrites } from "./settings.ts";
import type { ModelState } from "./state.ts";

const POLICY = new SettingKind<Policy>("policy/");
const NAME = "review";

/** Ask main's state: a branch has the policy as it was at the fork, which counts for nothing. */
export const policyOf = ({ settings }: ModelState): Policy => POLICY.get(settings, NAME) ?? {};

export const policyWrites = (policy: Policy): SettingWrites => POLICY.write(NAME, policy);
