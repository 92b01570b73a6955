import { afterAll, expect, test } from "vitest";
import { useTeam } from "../support/clients.ts";
import { seeded } from "../support/editor.ts";

/*
 * Each edit leaves a mark of its own: a property, a letter, a distance, a name or a missing group. The test follows
 * what the user believes of each mark, from their presses and from the refusals that they are told, and from nothing
 * else. That belief must be what the client shows, and in the end what the server has.
 */
const SEEDS = Number(process.env.QUEUE_SEEDS ?? 40);
const PRESSES = 40;

interface Mark {
  readonly kind: "property" | "letter" | "move" | "name" | "delete";
  readonly n: number;
  stands: boolean;
  /** Its own edit came back. */
  refused?: boolean;
}

const team = useTeam();
const met = new Set<string>();
const letterOf = ({ n }: Mark) => String.fromCodePoint(0x4e00 + n);
const groupOf = (n: number) => String(n).padStart(22, "0");

async function xOfWall(): Promise<number> {
  let { ref } = (await team.entity(team.wall)).attributes.ObjectPlacement;
  for (const step of ["RelativePlacement", "Location"]) ({ ref } = (await team.entity(ref)).attributes[step]);
  return (await team.entity(ref)).attributes.Coordinates[0];
}

test.each(Array.from({ length: SEEDS }, (_, seed) => seed))("the model ends as shown, seed %i", async (seed) => {
  const random = seeded(seed);
  const pick = <T>(list: readonly T[]): T => list[Math.floor(random() * list.length)];
  const { wall } = team;
  const marks: Mark[] = [];
  const saved = new Map<string, string>();
  const marksOf = new Map<string, Mark[]>();
  const unsaved = [];
  let [done, undone]: Mark[][][] = [[], []];
  /** The marks of the press that is being made. */
  let pressed: Mark[] = [];
  let disturbed = false;
  let resumedTyping: string[] = [];

  /** The action did not happen. The user then looks before pressing Undo again, and so starts from empty stacks. */
  function failed({ id, takesBack }, told: boolean): void {
    [done, undone, disturbed] = [[], [], true];
    for (const mark of marksOf.get(id)) {
      if (!takesBack) mark.refused = true;
      if (told) mark.stands = takesBack?.kind === "undo" && !mark.refused;
    }
  }
  let cancelling = false;
  const storage = {
    keep(kept) {
      const { id, typing, takesBack } = kept.edit;
      const own = pressed.filter((mark) => takesBack || !typing || typing.insert.includes(letterOf(mark)));
      // A phrase is kept again with each keystroke.
      if (!marksOf.has(id) || (typing && !takesBack)) marksOf.set(id, own);
      saved.set(id, JSON.stringify(kept));
    },
    forget({ edit }, error) {
      saved.delete(edit.id);
      if (error?.code === "nothing-to-revert" || (!error && !cancelling)) return;
      // Nothing but a lock stands in the user's way, until one of their steps has failed.
      if (error && error.code !== "locked")
        met.add(disturbed && edit.takesBack ? "blocked" : `wrongly ${error.message}`);
      if (error) met.add(`${edit.takesBack?.kind ?? "edit"} refused`);
      if (error && !error.undone && !edit.takesBack) unsaved.push(edit);
      failed(edit, !error?.undone);
    },
  };

  const groups = Array.from({ length: 4 }, (_, n) => ({ op: "create", type: "IfcGroup", globalId: groupOf(n) }));
  await team.server.commit(team.model, [...groups, { op: "set", id: wall, attribute: "Description", value: "wall" }]);
  const colleague = await team.join("editor-b");
  let client = await team.join("editor-a", { storage });
  const [{ Name }, x] = [client.get(wall).attributes, await xOfWall()];
  let [locked, theirs, deletes, moves] = [false, 0, 0, 0];

  function edit(kind: Mark["kind"], numbers: number[], make: (mark: Mark, at: number) => unknown): void {
    pressed = numbers.map((n) => ({ kind, n, stands: true }));
    marks.push(...pressed);
    done.push(pressed);
    undone = [];
    pressed.forEach(make);
  }
  function takeBack(kind: "undo" | "redo"): void {
    const [from, to] = kind === "undo" ? [done, undone] : [undone, done];
    if (from.length === 0) return;
    pressed = from.pop();
    to.push(pressed);
    for (const mark of pressed) mark.stands = kind === "redo";
    met.add(`${kind} ${client.state}`);
    client[kind]({ cancelUnsent: random() < 0.5 }).catch(() => {});
  }
  async function goOnline(): Promise<void> {
    if (client.line.incoming({}).length === 0) client.disconnect();
    client.line.incoming = (message) => [message];
    client.reconnect();
    await client.settled();
  }
  const presses = [
    () => edit("property", [marks.length], ({ n }) => client.setProperty(wall, "Marks", `P${n}`, n)),
    () => edit("name", [marks.length], ({ n }) => client.set(wall, "Name", `N${n}`)),
    () => edit("move", [moves++], ({ n }) => client.move(wall, [2 ** n, 0, 0])),
    () => deletes < groups.length && edit("delete", [deletes++], ({ n }) => client.delete(groupOf(n))),
    () =>
      edit("letter", [marks.length, marks.length + 1], (mark, index) =>
        client.editText(wall, "Description", { index, insert: letterOf(mark) }),
      ),
    ...Array(4).fill(() => takeBack("undo")),
    ...Array(2).fill(() => takeBack("redo")),
    ...Array(2).fill(() => client.disconnect()),
    ...Array(2).fill(goOnline),
    // What is sent from now on lands, and no answer comes.
    () => Object.assign(client.line, { incoming: () => [] }),
    () => {
      const action = pick(client.actions);
      cancelling = true;
      if (action) expect(client.cancel(action.id)).toBe(action.cancellable);
      if (action?.cancellable) met.add(`${action.kind} cancelled`);
      cancelling = false;
    },
    () => {
      const refused = unsaved.pop();
      const [mark] = marksOf.get(refused?.id) ?? [];
      if (mark?.kind !== "property" && mark?.kind !== "move") return;
      met.add("retried");
      edit(mark.kind, [mark.n], () => client.retry([refused]));
      marks.splice(marks.indexOf(mark), 1);
    },
    async () => {
      client.close();
      [done, undone] = [[], []];
      const resume = [...saved.values()].map((text) => JSON.parse(text));
      if (resume.some(({ edit }) => edit.takesBack)) met.add("undo resumed");
      resumedTyping = resume.flatMap(({ edit }) => (edit.typing ? edit.id : []));
      client = await team.join("editor-a", { storage, resume });
    },
    async () => {
      locked = !locked;
      await colleague[locked ? "lock" : "unlock"](wall);
    },
    async () => {
      await colleague.settled();
      theirs++;
      await colleague.editText(wall, "Description", {
        index: colleague.get(wall).attributes.Description.length,
        insert: "!",
      });
    },
  ];

  const standing = (kind: Mark["kind"]) => marks.filter((mark) => mark.kind === kind && mark.stands);
  const believed = () => ({
    properties: standing("property")
      .map(({ n }) => `P${n}`)
      .sort(),
    letters: standing("letter").map(letterOf).sort(),
  });
  const seenIn = ({ properties, attributes }) => ({
    properties: Object.keys(properties.Marks ?? {}).sort(),
    letters: [...new Set(attributes.Description.replace(/[wal!]/g, ""))].sort(),
  });
  const lastName = () => (standing("name").length > 0 ? `N${standing("name").at(-1).n}` : Name);
  for (let press = 0; press < PRESSES; press++) {
    await pick(presses)();
    // A resumed keystroke that had landed unheard shows twice, until the server has acknowledged it.
    if (resumedTyping.some((id) => saved.has(id))) continue;
    expect(seenIn(client.get(wall)), `after press ${press}`).toEqual(believed());
    if (!disturbed) expect(client.get(wall).attributes.Name).toBe(lastName());
  }

  await goOnline();
  const stored = await team.entity(wall);
  expect(client.get(wall)).toEqual(stored);
  expect(seenIn(stored)).toEqual(believed());
  expect(stored.attributes.Description.replace(/[^wal!]/g, "?").replace(/[^?]/g, "")).toHaveLength(
    standing("letter").length,
  );
  expect(stored.attributes.Description.replace(/[^wal!]/g, "")).toBe(`wall${"!".repeat(theirs)}`);
  expect(stored.attributes.Name).toBe(lastName());
  expect(await xOfWall()).toBe(standing("move").reduce((sum, { n }) => sum + 2 ** n, x));
  const left = (await team.server.entities(team.model, "IfcGroup")).map(({ key }) => key);
  expect(groups.filter(({ globalId }) => !left.includes(globalId)).map(({ globalId }) => globalId)).toEqual(
    standing("delete").map(({ n }) => groupOf(n)),
  );
  expect([saved.size, [...met].filter((each) => each.startsWith("wrongly"))]).toEqual([0, []]);
});

afterAll(() => {
  const wanted = [
    "undo offline",
    "redo offline",
    "undo resumed",
    "undo refused",
    "edit refused",
    "undo cancelled",
    "retried",
  ];
  expect(wanted.filter((each) => !met.has(each))).toEqual([]);
});
