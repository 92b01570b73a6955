import type { Rules } from "../engine/rule-check.ts";
import { entities } from "./entities/index.ts";
import { geometry } from "./geometry/index.ts";
import { resources } from "./resources/index.ts";
import { shapes } from "./shapes/index.ts";
import { rulesIn } from "./where-rule.ts";

const SUBJECTS = [...entities, ...geometry, ...shapes, ...resources];

/** The WHERE rules of classes. */
export const whereRules: Rules = (schema) => SUBJECTS.flatMap((subject) => rulesIn(schema, subject));
