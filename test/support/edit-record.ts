import type { StockClient } from "./stock-client.ts";

/** A value or its removal, under `Name` or `Set.Name`. No value is written twice, so each can be traced. */
interface Write {
  user: string;
  field: string;
  value: string | null;
  /** What the writer's document held there. */
  replaced?: unknown;
  /** Every value that a stock client had shown before it wrote. Other writers state a base instead. */
  seen?: Set<unknown>;
  mustFail: boolean;
}

/** No character is typed twice either. */
interface Typed {
  user: string;
  /** The characters that it was put between. */
  left?: string;
  right?: string;
  mustFail: boolean;
}

const TEXT = "Description";
const fieldOf = (path: string | string[]) =>
  [path]
    .flat()
    .join(".")
    .replace(/^(attributes|properties|text)[./]/, "");

/** What everyone did to one entity and saw of it, to be judged against the log at the end. */
export class EditRecord {
  readonly writes: Write[] = [];
  readonly typed = new Map<string, Typed>();
  readonly erased: { user: string; character: string; mustFail: boolean }[] = [];
  /** By their JSON. A document keeps only its latest. */
  private readonly refused = new Map<string, { user: string; field: string; value: unknown; reason: string }>();
  /** The values and characters that each user's documents have shown. */
  private readonly shown = new Map<string, Set<unknown>>();
  /** The values that the server wrote anew, to take back an edit of their key. */
  private readonly rewritten = new Set<unknown>();

  watch(user: string, client: StockClient): void {
    const shown = this.shownTo(user);
    client.doc.getArray<{ path: string[] }>("refusals").observe(({ delta }) => {
      for (const { path } of delta.flatMap(({ insert }) => (insert ?? []) as { path: string[] }[])) {
        this.rewritten.add(client.values[path[0]]?.[path[1]]);
      }
    });
    client.doc.on("afterTransaction", () => {
      for (const value of [...client.attributes.values(), ...client.properties.values()]) shown.add(value);
      for (const character of client.text.toString()) shown.add(character);
      for (const { path, ...refusal } of client.refusals) this.refuse({ ...refusal, field: fieldOf(path) });
    });
  }

  shownTo(user: string): Set<unknown> {
    if (!this.shown.has(user)) this.shown.set(user, new Set());
    return this.shown.get(user);
  }

  refuse(refusal: { user: string; field: string; value: unknown; reason: string }): void {
    this.refused.set(JSON.stringify(refusal), refusal);
  }

  get refusals() {
    return [...this.refused.values()];
  }

  /** Each broken promise, as a sentence. `commits` are the log's, and `text` is the export's Description. */
  faults(key: string, commits, text: string, blame): string[] {
    const log = commits.flatMap(({ user, revision, changes }) =>
      changes
        .filter((change) => change.key === key)
        .flatMap(({ fields }) => fields)
        .map(({ path, before, after }) => ({ user, revision, field: path.join("."), before, after })),
    );
    const [texts, values] = [log.filter(({ field }) => field === TEXT), log.filter(({ field }) => field !== TEXT)];
    return [
      ...this.faultsOfWrites(values),
      ...this.faultsOfCommits(values),
      ...this.faultsOfTextCommits(texts),
      ...this.faultsOfText(texts, text),
      ...this.faultsOfBlame(blame),
    ];
  }

  /** For finding the cause of a fault, since a seed does not repeat the timing. */
  story(commits): string {
    const writes = this.writes.map(({ user, field, value, replaced }) => `write ${user} ${field} ${replaced} ${value}`);
    const refusals = this.refusals.map((refusal) => `refusal ${JSON.stringify(refusal)}`);
    const log = commits.map(({ revision, user, changes }) => {
      return `commit ${revision} ${user} ${JSON.stringify(changes.flatMap(({ fields }) => fields))}`;
    });
    return [...writes, ...refusals, ...log].join("\n");
  }

  private *faultsOfWrites(log) {
    for (const { user, field, value, replaced, seen, mustFail } of this.writes) {
      const what = `${user}'s ${field} = ${value}`;
      const same = (entry) => entry.user === user && entry.field === field;
      const refused = this.refusals.some((refusal) => same(refusal) && (refusal.value ?? null) === value);
      if (value === null) {
        // Another may have replaced or removed the value first, which leaves nothing to remove.
        const ended = log.some((entry) => entry.field === field && entry.before === replaced);
        // A removal names an item, so it misses a value that was written anew meanwhile. docs/sdk.md says so.
        const stood = log.some((entry) => entry.after === replaced) && !this.rewritten.has(replaced);
        if (stood && !ended && !refused && !this.refusals.some(same)) yield `${what} over ${replaced} was lost unseen`;
        continue;
      }
      const landed = log.filter((entry) => entry.after === value);
      const superseded = seen && this.writes.some((later) => same(later) && later.seen?.has(value));
      if (landed.length > 1) yield `${what} was committed ${landed.length} times`;
      if (landed.length > 0 && !same(landed[0])) yield `${what} is in the log as ${JSON.stringify(landed[0])}`;
      if (landed.length > 0 && (refused || mustFail)) yield `${what} is in the log, and was or should be refused`;
      if (landed.length > 0) continue;
      // A client drops a value that loses to one it receives. If it was not yet delivered, the server cannot quote it.
      const unquoted = seen && this.refusals.some((refusal) => same(refusal) && refusal.value === null);
      if (!refused && !superseded && !unquoted) yield `${what} was lost unseen`;
      for (const other of this.othersShown(user, value)) yield `${what} was never committed, but ${other} saw it`;
    }
  }

  private *faultsOfCommits(log) {
    for (const { user, revision, field, before, after } of log) {
      const what = `revision ${revision} (${user}, ${field}: ${before} to ${after})`;
      const causes = this.writes.filter((w) => w.user === user && w.field === field && w.value === (after ?? null));
      const earlier = this.writes.find(({ value }) => value !== null && value === before);
      if (causes.length === 0) yield `nobody asked for ${what}`;
      else if (causes.every(({ mustFail }) => mustFail)) yield `${what} should be refused`;
      else if (earlier && earlier.user !== user && causes.every(({ seen }) => seen && !seen.has(before))) {
        yield `${what} overwrote ${earlier.user}'s value unseen`;
      }
    }
  }

  private *faultsOfTextCommits(log) {
    for (const { user, revision, before, after } of log) {
      const [was, is] = [[...(before ?? "")], [...(after ?? "")]];
      if (new Set(is).size < is.length) yield `revision ${revision} doubles text: ${after}`;
      for (const character of is.filter((one) => !was.includes(one))) {
        const typed = this.typed.get(character);
        if (typed?.user !== user) yield `revision ${revision} gives ${user} the ${character} of ${typed?.user}`;
        if (typed?.mustFail) yield `revision ${revision} has ${character}, which should be refused`;
        const gone = log.find((entry) => entry.revision < revision && entry.before?.includes(character));
        if (gone) yield `revision ${revision} brings ${character} back`;
      }
      for (const character of was.filter((one) => !is.includes(one))) {
        const asked = this.erased.some((one) => one.user === user && one.character === character && !one.mustFail);
        if (!asked) yield `revision ${revision} has ${user} erase ${character}`;
      }
    }
  }

  private *faultsOfText(log, text: string) {
    const refusalsOf = (user: string) => this.refusals.filter((one) => one.user === user && one.field === TEXT);
    for (const [character, { user, left, right, mustFail }] of this.typed) {
      const what = `${user}'s ${character}`;
      const erasers = this.erased.filter((one) => one.character === character);
      const refused = refusalsOf(user).some(({ value }) => JSON.stringify(value).includes(character));
      const at = text.indexOf(character);
      if (mustFail) for (const other of this.othersShown(user, character)) yield `${other} saw ${what}`;
      if (at < 0) {
        const landed = log.some(({ after }) => after?.includes(character));
        if (!landed && !refused && erasers.length === 0) yield `${what} was lost unseen`;
        continue;
      }
      // A refused deletion brings the character back as a new one, which a deletion made meanwhile does not reach.
      if (erasers.length > 0 && erasers.every((one) => refusalsOf(one.user).length === 0)) {
        yield `${what} stands, though ${erasers[0].user} erased it and was not refused`;
      }
      const stayed = (one?: string) => one && text.includes(one) && !this.erased.some((e) => e.character === one);
      if (erasers.length > 0) continue;
      if (stayed(left) && text.indexOf(left) > at) yield `${what} was typed after ${left}, and is before it`;
      if (stayed(right) && text.indexOf(right) < at) yield `${what} was typed before ${right}, and is after it`;
    }
  }

  private *faultsOfBlame(blame) {
    for (const { path, value, user } of blame) {
      const write = this.writes.find((one) => one.value !== null && one.value === value);
      if (write && write.user !== user) yield `blame gives ${path} to ${user}, and not to ${write.user}`;
    }
  }

  private othersShown(user: string, value: string): string[] {
    return [...this.shown].filter(([other, shown]) => other !== user && shown.has(value)).map(([other]) => other);
  }
}
