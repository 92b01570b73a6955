import { setTimeout as sleep } from "node:timers/promises";
import type { Client, Commit, EditError } from "#client";
import type { Line } from "./clients.ts";

/** A seeded source of choices (xorshift). */
export class Dice {
  private state: number;

  constructor(seed: number) {
    this.state = Math.imul(seed, 0x9e3779b1) || 1;
  }

  below(limit: number): number {
    this.state ^= this.state << 13;
    this.state ^= this.state >>> 17;
    this.state ^= this.state << 5;
    return Math.floor(((this.state >>> 0) / 2 ** 32) * limit);
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }

  readonly bytes = (count: number) => Uint8Array.from({ length: count }, () => this.below(256));
}

/** What the clients work on. `hot` takes most of the edits, so that they meet and its document starts afresh. */
export interface World {
  hot: string;
  elements: string[];
  places: string[];
  types: string[];
  group: string;
  /** The relationship that holds the group's members. */
  link: string;
  /** Grows as clients create entities. */
  made: string[];
}

/** One edit, what its author meant by it, and what became of it. */
export interface Attempt {
  kind: string;
  user: string;
  /** The revision that the client had then. */
  seen: number;
  key?: string;
  /** Reads the field that the edit sets, which should then be `value`. */
  field?: string;
  read?: (entity) => unknown;
  value?: unknown;
  /** Each letter is typed once in a run, so it can be traced. */
  typed?: string;
  erased?: string;
  commit?: Commit;
  error?: EditError;
}

let serial = 0;

function randomEdit(client: Client, dice: Dice, world: World) {
  const key = dice.below(3) > 0 ? world.hot : dice.pick([...world.elements, ...world.made]);
  const value = `${client.user} ${++serial}`;
  const attribute = (name) => ({ key, value, field: name, read: (entity) => entity.attributes[name] });
  const name = dice.pick(["Crew", "Week", "Zone"]);
  const property = { key, field: `Site.${name}`, read: (entity) => entity.properties.Site?.[name] };
  const member = dice.pick(world.elements);
  const membership = {
    key: world.link,
    read: (entity) => entity.attributes.RelatedObjects.some(({ ref }) => ref === member),
  };
  const spare = dice.pick(world.made) ?? world.elements.at(-1);

  const edits = {
    type() {
      const text = client.get(world.hot).attributes.Description ?? "";
      const index = dice.below(text.length + 1);
      const erased = dice.below(4) === 0 ? text.slice(index, index + 2) : "";
      const typed = String.fromCharCode(0x4e00 + (serial % 20_000));
      const edit = client.editText(world.hot, "Description", { index, delete: erased.length, insert: typed });
      return { edit, key: world.hot, typed, erased };
    },
    set() {
      const name = dice.pick(["Name", "Tag", "ObjectType"]);
      return { edit: client.set(key, name, value), ...attribute(name) };
    },
    setText: () => ({ edit: client.set(key, "Description", value), ...attribute("Description"), field: undefined }),
    invalid: () => ({ edit: client.set(key, dice.pick(["PredefinedType", "Name"]), 5) }),
    setProperty: () => ({ edit: client.setProperty(key, "Site", name, value), ...property, value }),
    removeProperty: () => ({ edit: client.removeProperty(key, "Site", name), ...property, field: undefined }),
    add: () => ({ edit: client.add(world.link, "RelatedObjects", [{ ref: member }]), ...membership, value: true }),
    remove: () => ({
      edit: client.remove(world.link, "RelatedObjects", [{ ref: member }]),
      ...membership,
      value: false,
    }),
    create() {
      const edit = client.create("IfcBuildingElementProxy", { Name: value }, { container: dice.pick(world.places) });
      edit.then(() => world.made.push(edit.key), Boolean);
      return { edit, ...attribute("Name"), key: edit.key };
    },
    delete: () => ({ edit: client.delete(spare), key: spare, read: () => "there" }),
    contain() {
      const place = dice.pick(world.places);
      return { edit: client.contain(key, place), key, value: place, read: (entity) => entity.container };
    },
    move: () => ({ edit: client.move(dice.pick(world.elements), [dice.below(5) + 1, 0, 0]) }),
    assign() {
      const [wall, definedBy] = [dice.pick(world.elements), dice.pick(world.types)];
      return { edit: client.assign(wall, { definedBy }), key: wall, value: definedBy, read: (e) => e.definedBy };
    },
    group: () => ({ edit: client.assign(member, { group: world.group }), ...membership, value: true }),
    reclassify() {
      const type = dice.pick(["IfcColumn", "IfcBeam", "IfcMember"]);
      return { edit: client.reclassify(spare, type), key: spare, value: type, read: (entity) => entity.type };
    },
    several() {
      const ops = ["Name", "Tag"].map((name) => ({ op: "set", id: key, attribute: name, value }));
      return { edit: client.commit(ops), ...attribute("Tag") };
    },
  };
  const kind = dice.pick([...Object.keys(edits), ...Array(16).fill("type"), "set", "set", "set", "create"]);
  return { kind, ...edits[kind]() };
}

export const KINDS = 16;

/** One user's day: edits, pauses, lost connections and spells offline. Resolves once every edit has an outcome. */
export async function work(client: Client & { line: Line }, dice: Dice, world: World, steps: number) {
  const attempts: Attempt[] = [];
  const outcomes = [];
  const follow = (edit, meaning, overwrites): Promise<unknown> => {
    const attempt = { ...meaning };
    attempts.push(attempt);
    return edit.then(
      (commit) => Object.assign(attempt, { commit }),
      (error) => {
        attempt.error = error;
        return overwrites && error.code === "conflict" && follow(error.overwrite(), meaning, false);
      },
    );
  };

  for (let step = 0; step < steps; step++) {
    const event = dice.below(100);
    if (event < 1) client.line.cut();
    else if (event < 3) client.disconnect();
    else if (event < 25) client.reconnect();
    else if (event < 30) client.release(dice.pick(world.elements.slice(1)));
    else if (event < 45) client.load(dice.pick([...world.elements, ...world.made])).catch(Boolean);

    const seen = client.revision;
    const { edit, ...meaning } = randomEdit(client, dice, world);
    outcomes.push(follow(edit, { ...meaning, user: client.user, seen }, dice.below(3) === 0));
    if (dice.below(2) === 0) await sleep(dice.below(20));
    // A user who runs ahead of the server for ever would have every edit on the first revisions.
    if (client.state === "online" && client.pending > 10) await outcomes.at(-1);
  }
  client.reconnect();
  await Promise.all(outcomes);
  return attempts;
}
