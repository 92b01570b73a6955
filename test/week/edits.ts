import type { Client } from "#client";
import type { Op } from "#protocol";
import type { Edit, Ledger } from "./ledger.ts";
import type { Member } from "./member.ts";
import { DUCTS, type Model, RATING, STEP, wallsAt } from "./site.ts";

export type Wish = Pick<Edit, "model" | "key" | "field" | "value">;
type Outcome = Pick<Edit, "commit" | "refusal" | "repeated">;

export const PLACE = "ObjectPlacement";
let marks = 0;

function opOf({ key: id, field, value }: Wish): Op {
  if (field === PLACE) return { op: "move", id, by: [0, Number(value), 0] };
  if (field !== RATING) return { op: "set", id, attribute: field, value };
  const property = { id, pset: "Pset_WallCommon", name: "FireRating" };
  return value === null ? { op: "removeProperty", ...property } : { op: "setProperty", ...property, value };
}

/** A value that nobody else writes. */
export const freshValue = () => `v${++marks}`;

/** Any edit, whether or not this member may make it. */
export function anyWish({ dice }: Member): Wish {
  const [model, field] = dice.pick<[Model, string]>([
    ["walls", "Name"],
    ["walls", RATING],
    ["ducts", "Name"],
    ["ducts", "Tag"],
    ["ducts", "Tag"],
    ["ducts", PLACE],
  ]);
  if (field === PLACE) return { model, field, key: DUCTS[2].key, value: dice.pick([STEP, -STEP]) };
  // The first two walls are left to the fire engineer, so that their findings stand until that member ends them.
  return { model, field, key: dice.pick(model === "walls" ? wallsAt(0).slice(2) : DUCTS).key, value: freshValue() };
}

/** Writes down what came of a wish, and resolves with whether it landed. */
export async function record(ledger: Ledger, { user }: Member, wish: Wish, send: (mark: string) => Promise<Outcome>) {
  const [mark, sent] = [`edit-${++marks}`, Date.now()];
  const outcome = await send(mark);
  ledger.edits.push({ ...wish, ...outcome, mark, user, sent, answered: Date.now() });
  return Boolean(outcome.commit);
}

export function outcomeOf({ status, body, repeated }): Outcome {
  return status < 300
    ? { commit: { revision: body.revision, hash: body.hash }, repeated }
    : { refusal: body.code, repeated };
}

export const editOverHttp = (ledger: Ledger, member: Member, wish: Wish) =>
  record(ledger, member, wish, async (mark) => {
    const request = { id: mark, message: mark, ops: [opOf(wish)] };
    return outcomeOf(await member.send("POST", `/v1/models/${wish.model}/commits`, request, { impatient: true }));
  });

export const editOverSocket = (ledger: Ledger, member: Member, wish: Wish) =>
  record(ledger, member, wish, async (message) => {
    let client: Client | undefined;
    try {
      client = await member.socket(wish.model);
      const { revision, hash } = await member.overSocket(client.commit([opOf(wish)], { message }));
      return { commit: { revision, hash }, repeated: false };
    } catch (error) {
      if (!error.problem) throw error;
      const isCutOff = client ? client.state === "closed" : error.problem.code === "unavailable";
      if (!isCutOff) return { refusal: error.problem.code, repeated: false };
      // No node was there, or the member's removal ended their client, so they cannot know what became of the edit.
      return { refusal: "unavailable", repeated: true };
    }
  });
