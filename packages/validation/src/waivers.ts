import { say } from "#messages/findings";
import { type Graph, type ModelState, resolveKey, SettingKind, type SettingWrites } from "#model";
import {
  type Finding,
  MAX_WAIVED_AT_ONCE,
  MAX_WAIVERS,
  problemError,
  type Waiver,
  type WaiverNote,
  type WaiverRequest,
  WHOLE_MODEL,
  type WithdrawalQuery,
} from "#protocol";
import { nameInstance } from "./wording.ts";

/** A stored format: see docs/internals/storage.md. A name is the JSON of `[rule, entity]`. */
const WAIVERS = new SettingKind<WaiverNote & { faults: string[] }>("waivers/");

type Subject = Finding["instance"];

const nameOf = ({ rule, entity }: Waiver): string => JSON.stringify([rule, entity]);
const placeOf = (rule: string, subject: Subject | undefined): string => `${subject} ${rule}`;

/** By rule, and then by entity. */
export function waiversOf({ settings }: ModelState): Waiver[] {
  return Array.from(WAIVERS.list(settings), ([name, stored]) => {
    const [rule, entity]: string[] = JSON.parse(name);
    return { rule, entity, ...stored };
  });
}

/** Finds a finding's waiver. One ends when the fault becomes another, and not when its element is renamed. */
export function waiverFinder(state: ModelState): (finding: Finding) => WaiverNote | undefined {
  const byPlace = new Map(waiversOf(state).map((each) => [placeOf(each.rule, subjectOf(state, each.entity)), each]));
  if (byPlace.size === 0) return () => undefined;
  return ({ rule, instance, message }) => {
    const waiver = byPlace.get(placeOf(rule, instance));
    if (!waiver?.faults.some((fault) => message === fault || message.endsWith(`: ${fault}`))) return undefined;
    return { reason: waiver.reason, user: waiver.user, time: waiver.time };
  };
}

/** A finding's message without the instance that it starts with. */
export function faultOf(graph: Graph, { instance, message }: Finding): string {
  const start = instance === null ? "" : `${nameInstance(graph, instance)}: `;
  return message.startsWith(start) ? message.slice(start.length) : message;
}

/** `findings` are all of the model's. Without `entities`, those that have a waiver keep it. */
export function draftWaivers(
  state: ModelState,
  findings: readonly Finding[],
  { rule, entities, reason }: WaiverRequest,
  stamp: Omit<WaiverNote, "reason">,
): Waiver[] {
  const bySubject = new Map<Subject | undefined, Finding[]>();
  for (const finding of findings) {
    if (finding.rule === rule)
      bySubject.get(finding.instance)?.push(finding) ?? bySubject.set(finding.instance, [finding]);
  }
  const waiverOf = waiverFinder(state);
  const named = entities?.map((entity) => {
    const own = bySubject.get(subjectOf(state, entity));
    if (own) return own;
    throw problemError(
      "not-found",
      say("nothingToWaiveOn", { entity: JSON.stringify(entity), rule: JSON.stringify(rule) }),
    );
  });
  const chosen = named ? [...new Set(named)] : [...bySubject.values()].filter((own) => !own.every(waiverOf));
  if (chosen.length === 0) {
    throw problemError("not-found", say("nothingToWaive", { rule: JSON.stringify(rule) }));
  }
  if (chosen.length > MAX_WAIVED_AT_ONCE) {
    const detail = say("tooManyToWaive", { n: chosen.length, max: MAX_WAIVED_AT_ONCE });
    throw problemError("too-large", say("waiveFewer", { Detail: detail }));
  }
  return chosen.map((own) => {
    const [{ instance }] = own;
    const entity = instance === null ? WHOLE_MODEL : state.graph.keyOf(instance);
    return { rule, entity, faults: own.map((finding) => faultOf(state.graph, finding)), reason, ...stamp };
  });
}

/** Each replaces the waiver that its entity has for that rule, also one under a former GlobalId. */
export function addWaivers(state: ModelState, added: readonly Waiver[]): SettingWrites {
  const place = ({ rule, entity }: Waiver): string => placeOf(rule, subjectOf(state, entity));
  const places = new Set(added.map(place));
  const known = waiversOf(state);
  const replaced = known.filter((each) => places.has(place(each)));
  if (known.length - replaced.length + added.length > MAX_WAIVERS) {
    throw problemError("too-large", say("waiverLimit", { max: MAX_WAIVERS }));
  }
  return {
    ...WAIVERS.writeAll(replaced.map((each) => [nameOf(each), null])),
    ...WAIVERS.writeAll(
      added.map((each) => [
        nameOf(each),
        { reason: each.reason, user: each.user, time: each.time, faults: each.faults },
      ]),
    ),
  };
}

/** Without `entity`, all those of the rule. */
export function removeWaivers(state: ModelState, { rule, entity }: WithdrawalQuery): SettingWrites {
  const subject = entity === undefined ? undefined : subjectOf(state, entity);
  const isNamed = (key: string): boolean =>
    entity === undefined || key === entity || (subject !== undefined && subjectOf(state, key) === subject);
  const removed = waiversOf(state).filter((each) => each.rule === rule && isNamed(each.entity));
  if (removed.length > 0) return WAIVERS.writeAll(removed.map((each) => [nameOf(each), null]));
  const holder = entity === undefined ? say("theModel") : JSON.stringify(entity);
  throw problemError("not-found", say("noWaiver", { Holder: holder, rule: JSON.stringify(rule) }));
}

/** Undefined for an entity that is gone. A finding about the file may name a number that the model lacks. */
function subjectOf({ graph }: ModelState, entity: string): Subject | undefined {
  if (entity === WHOLE_MODEL) return null;
  return /^#\d+$/.test(entity) ? Number(entity.slice(1)) : resolveKey(graph, entity);
}
