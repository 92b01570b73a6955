import type { WhereRules } from "../where-rule.ts";
import { attributes } from "./attributes.ts";
import { decomposition } from "./decomposition.ts";
import { doorsAndWindows } from "./doors-and-windows.ts";
import { materials } from "./materials.ts";
import { members } from "./members.ts";
import { processes } from "./processes.ts";
import { relationships } from "./relationships.ts";
import { structural } from "./structural.ts";
import { typing } from "./typing.ts";
import { uniqueNames } from "./unique-names.ts";
import { userDefined } from "./user-defined.ts";

/** The rules of IfcRoot's subtypes. */
export const entities: readonly WhereRules[] = [
  attributes,
  decomposition,
  doorsAndWindows,
  materials,
  members,
  processes,
  relationships,
  structural,
  typing,
  uniqueNames,
  userDefined,
];
