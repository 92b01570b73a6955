import { say } from "#messages/models";
import { say as sayTitle } from "#messages/titles";
import { type Author, type ModelState, SettingKind } from "#model";
import { didYouMean, type NamedRevision, problemError, STARTS_WITH_DATE } from "#protocol";
import type { LiveModel } from "../models/live-model.ts";
import { checkRevision } from "./past.ts";

const NAMES = new SettingKind<Omit<NamedRevision, "name">>("names/");
const TIME = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+ -]\d\d:?\d\d)?)?$/;

/** A number, an ISO 8601 time, or the name of a milestone or a revision, as the number of a revision that the model has. */
export async function resolveRevision(model: LiveModel, text: string): Promise<number> {
  if (/^\d+$/.test(text)) {
    checkRevision(model, Number(text));
    return Number(text);
  }
  if (STARTS_WITH_DATE.test(text)) return revisionAt(model, text);
  // The milestone comes first, so that a name which a client may use never means a revision that it does not pin.
  const milestone = await model.projectMilestone(text);
  if (!milestone) return findName(model.state, text).revision;
  const pin = milestone.pins[model.id];
  if (!pin) throw problemError("not-found", say("notPinned", { name: JSON.stringify(milestone.name) }));
  if (model.branch && pin.revision > model.forkedAt) {
    const detail = say("forkedBeforePin", { name: JSON.stringify(milestone.name), revision: pin.revision });
    throw problemError("not-found", detail);
  }
  return pin.revision;
}

/** In the order of their names. */
export function revisionNames(state: ModelState): NamedRevision[] {
  return [...NAMES.list(state.settings)].map(([name, value]) => ({ name, ...value }));
}

/** Naming is a commit. A name stays with its revision until it is removed, and giving it again changes nothing. */
export async function nameRevision(
  model: LiveModel,
  name: string,
  revision: number,
  author: Author,
): Promise<NamedRevision> {
  if (await model.projectMilestone(name)) {
    throw problemError("exists", say("namesMilestone", { name: JSON.stringify(name) }));
  }
  const known = lookUp(model.state, name);
  if (known?.revision === revision) return known;
  const value = { revision, user: author.user };
  await model.changeSettings(
    {
      message: sayTitle("nameRevision", { revision, name: JSON.stringify(name) }),
      settings(state) {
        const taken = lookUp(state, name);
        if (!taken || taken.revision === revision) return NAMES.write(name.normalize(), value);
        throw problemError("exists", say("namesRevision", { name: JSON.stringify(name), revision: taken.revision }));
      },
    },
    author,
  );
  return { name: name.normalize(), ...value };
}

export async function removeRevisionName(model: LiveModel, name: string, author: Author): Promise<void> {
  const message = sayTitle("removeName", { name: JSON.stringify(name) });
  await model.changeSettings({ message, settings: (state) => NAMES.write(findName(state, name).name, null) }, author);
}

function lookUp(state: ModelState, name: string): NamedRevision | undefined {
  return revisionNames(state).find((named) => named.name === name.normalize());
}

function findName(state: ModelState, name: string): NamedRevision {
  const named = lookUp(state, name);
  if (named) return named;
  const forms = say("revisionForms");
  const near = didYouMean(name, NAMES.list(state.settings).keys());
  throw problemError("not-found", say("noRevisionNamed", { name: JSON.stringify(name), Hint: near, Forms: forms }));
}

function revisionAt(model: LiveModel, text: string): number {
  const time = parseTime(text);
  const revision = model.index.revisionAtTime(time);
  if (revision > 0) return revision;
  const told = TIME.exec(text)?.[3] ? text : new Date(time).toISOString();
  throw problemError("not-found", say("importedLater", { time: told }));
}

/** A day stands for its end, and no offset for UTC. An address turns an offset's + into a space. */
function parseTime(text: string): number {
  const [, day, clock = "23:59:59.999", offset = "Z"] = TIME.exec(text) ?? [];
  const time = Date.parse(`${day}T${clock}${offset.replace(" ", "+")}`);
  if (!Number.isNaN(time) && new Date(day).toISOString().startsWith(day)) return time;
  throw problemError("bad-request", say("notTime", { text: JSON.stringify(text) }));
}
