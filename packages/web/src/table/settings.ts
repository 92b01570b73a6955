import { pathsToRead, type Schedule, type TableDefinition, type TableUnits, tableDefinition } from "#protocol";
import { readPreference, writePreference } from "../preferences/preferences.ts";

/** What the table shows. Every path that groups or sorts is one of its columns. */
export interface Settings {
  readonly where: string;
  readonly columns: string[];
  readonly groupBy: string[];
  readonly sort: string[];
  readonly units: TableUnits;
  /** The project whose models are shown, in place of the open model alone. */
  readonly project?: string;
  /** Of the project's models, only these. */
  readonly models?: string[];
  readonly at?: string;
  /** The schedule that it was last opened from or saved as. */
  readonly schedule?: string;
}

const FIRST: TableDefinition = { where: "IfcElement", columns: ["Name", "class", "type.Name", "container.Name"] };

export function settingsOf(definition: TableDefinition): Settings {
  const { where, groupBy = [], sort = [], units = "model" } = definition;
  return { where, columns: pathsToRead(definition), groupBy: [groupBy].flat(), sort: [sort].flat(), units };
}

/** A schedule of the open model alone is that model's own table. Any other is a table of the project. */
export function settingsOfSchedule(schedule: Schedule, project: string, model: string): Settings {
  const { name, models, units = "si" } = schedule;
  const isOfThisModel = models?.length === 1 && models[0] === model;
  return { ...settingsOf(schedule), schedule: name, ...(isOfThisModel ? { units } : { project, models, units: "si" }) };
}

export function definitionOf({ where, columns, groupBy, sort, units }: Settings): TableDefinition {
  return { where, columns, units, ...(groupBy.length > 0 && { groupBy }), ...(sort.length > 0 && { sort }) };
}

const preferenceOf = (model: string): string => `table-1.${model}`;

/** The last table of this model in this browser, for the model alone and at its newest revision. */
export function readSettings(model: string): Settings {
  try {
    return settingsOf(tableDefinition.parse(JSON.parse(readPreference(preferenceOf(model)) ?? "")));
  } catch {
    return settingsOf(FIRST);
  }
}

export function writeSettings(model: string, settings: Settings): void {
  writePreference(preferenceOf(model), JSON.stringify(definitionOf(settings)));
}

export type Direction = "ascending" | "descending";

export function directionOf({ sort }: Settings, path: string): Direction | undefined {
  if (sort.includes(path)) return "ascending";
  return sort.includes(`-${path}`) ? "descending" : undefined;
}

const sortWithout = ({ sort }: Settings, path: string): string[] =>
  sort.filter((each) => each !== path && each !== `-${path}`);

/** As in a spreadsheet, the columns that were sorted by before settle ties. */
export function sortedBy(settings: Settings, path: string, direction: Direction | undefined): Settings {
  const first = direction ? [direction === "descending" ? `-${path}` : path] : [];
  return { ...settings, sort: [...first, ...sortWithout(settings, path)] };
}

export function withGroupingToggled(settings: Settings, path: string): Settings {
  const others = settings.groupBy.filter((each) => each !== path);
  return { ...settings, groupBy: settings.groupBy.includes(path) ? others : [...others, path] };
}

export function withColumnAt(settings: Settings, path: string, index: number): Settings {
  return { ...settings, columns: settings.columns.filter((each) => each !== path).toSpliced(index, 0, path) };
}

export function withoutColumn(settings: Settings, path: string): Settings {
  const isOther = (each: string): boolean => each !== path;
  const { columns, groupBy } = settings;
  const sort = sortWithout(settings, path);
  return { ...settings, columns: columns.filter(isOther), groupBy: groupBy.filter(isOther), sort };
}
