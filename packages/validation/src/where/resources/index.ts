import type { WhereRules } from "../where-rule.ts";
import { actors } from "./actors.ts";
import { dates } from "./dates.ts";
import { draughting } from "./draughting.ts";
import { engineering } from "./engineering.ts";
import { georeferencing } from "./georeferencing.ts";
import { properties } from "./properties.ts";
import { records } from "./records.ts";
import { styles } from "./styles.ts";
import { tables } from "./tables.ts";
import { textures } from "./textures.ts";
import { units } from "./units.ts";

export const resources: readonly WhereRules[] = [
  actors,
  dates,
  draughting,
  engineering,
  georeferencing,
  properties,
  records,
  styles,
  tables,
  textures,
  units,
];
