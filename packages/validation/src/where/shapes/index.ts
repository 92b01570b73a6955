import type { WhereRules } from "../where-rule.ts";
import { contexts } from "./contexts.ts";
import { profileSizes } from "./profile-sizes.ts";
import { profiles } from "./profiles.ts";
import { representationTypes } from "./representation-types.ts";
import { representations } from "./representations.ts";
import { styledItems } from "./styled-items.ts";

export const shapes: readonly WhereRules[] = [
  profiles,
  profileSizes,
  representations,
  representationTypes,
  contexts,
  styledItems,
];
