import { eachInSteps, inSlices } from "#formats";
import { diffStates, type KeyedGraph, resolveKey } from "#model";
import type { Commit, Difference, Finding } from "#protocol";
import { COMMITS_PER_READ } from "../history/commit-range.ts";
import { stateAt } from "../history/past.ts";
import type { Target } from "./target.ts";

export interface TiedFinding {
  readonly rule: string;
  readonly key: string;
}

export interface TouchedKeys {
  /** The last revision that was read. Ask again while it is before `newest`. */
  readonly revision: number;
  readonly newest: number;
  /** Of the entities that gained or lost a finding, and those that entities gave up for a new GlobalId. */
  readonly keys: string[];
  /** A commit had too many findings to list. */
  readonly incomplete: boolean;
}

export interface TiedState {
  readonly revision: number;
  /** From each asked key that its entity has given up, to the one that it has now. */
  readonly newKeys: [string, string][];
  /** For each asked finding. */
  readonly standing: boolean[];
}

export interface FindingsQuestion {
  readonly findings: readonly TiedFinding[];
  readonly side: "added" | "fixed";
  /** Only commits after this revision count. */
  readonly after: number;
}

export type CommitStamp = Pick<Commit, "revision" | "user" | "time">;

/** What the commits after a revision did that may concern an issue. */
export async function touchedKeys({ model }: Target, after: number): Promise<TouchedKeys> {
  const commits = (await model.read(after, COMMITS_PER_READ)).map(({ commit }) => commit);
  const { graph, revision: newest } = model.state;
  const keys = new Set<string>();
  for (const { changes, findings } of commits) {
    for (const { formerKey } of changes) if (formerKey !== undefined) keys.add(formerKey);
    for (const finding of [...findings.added, ...findings.fixed])
      for (const key of keysOf(graph, finding)) keys.add(key);
  }
  const incomplete = commits.some(({ findings }) => findings.omitted);
  return { revision: commits.at(-1)?.revision ?? Math.min(after, newest), newest, keys: [...keys], incomplete };
}

/** All of one revision, the newest. */
export async function tiedState(
  { model }: Target,
  asked: { keys: readonly string[]; findings: readonly TiedFinding[] },
): Promise<TiedState> {
  const findingsOn = asked.findings.length > 0 ? (await model.checkedFindings()).byInstance() : () => [];
  const { graph, revision } = model.state;
  const newKeys = asked.keys.flatMap((key): [string, string][] => {
    const id = resolveKey(graph, key);
    const isGivenUp = id !== undefined && graph.keyOf(id) !== key && graph.formerKeys(id).includes(key);
    return isGivenUp ? [[key, graph.keyOf(id)]] : [];
  });
  const standing = asked.findings.map(({ rule, key }) => {
    const id = resolveKey(graph, key);
    return id !== undefined && findingsOn(id).some((finding) => finding.rule === rule);
  });
  return { revision, newKeys, standing };
}

/** For each question, the last commit up to `upTo` that added or fixed one of its findings. */
export async function lastCommitsOnFindings(
  { model }: Target,
  { upTo, questions }: { upTo: number; questions: readonly FindingsQuestion[] },
): Promise<(CommitStamp | null)[]> {
  const answers: (CommitStamp | null)[] = questions.map(() => null);
  const byFinding = new Map<string, number[]>();
  for (const [at, { findings, side }] of questions.entries()) {
    for (const { rule, key } of findings) {
      const name = `${side} ${key} ${rule}`;
      byFinding.get(name)?.push(at) ?? byFinding.set(name, [at]);
    }
  }
  const isOpen = (at: number, revision: number): boolean => !answers[at] && questions[at].after < revision;
  // It is nearly always the newest, so the reads start small.
  for (let end = upTo, count = 1; questions.some((_, at) => isOpen(at, end)); count *= 2) {
    const start = Math.max(0, end - Math.min(count, COMMITS_PER_READ));
    for (const { commit } of (await model.read(start, end - start)).reverse()) {
      const { revision, user, time, findings } = commit;
      const answer = (at: number): void => {
        if (isOpen(at, revision)) answers[at] = { revision, user, time };
      };
      for (const side of ["added", "fixed"] as const) {
        const look = (finding: Finding): void => {
          for (const key of keysOf(model.state.graph, finding))
            byFinding.get(`${side} ${key} ${finding.rule}`)?.forEach(answer);
        };
        await inSlices(eachInSteps(findings[side], look));
        if (findings.omitted?.[side])
          for (const [at, question] of questions.entries()) if (question.side === side) answer(at);
      }
    }
    end = start;
  }
  return answers;
}

/** How some entities differ between a revision and the newest. Any key that an entity has had finds it. */
export async function changesOfKeys(
  { model }: Target,
  asked: { from: number; keys: readonly string[] },
): Promise<{ from: number; to: number; changes: Difference[] }> {
  const to = model.state.revision;
  // A recovery may have cut the revision off.
  const from = Math.min(asked.from, to);
  if (from === to) return { from, to, changes: [] };
  const states = await Promise.all([stateAt(model, from), stateAt(model, to)]);
  const keys = new Set(asked.keys.flatMap((key) => model.state.fields.keysOf(key)));
  for (const { graph } of states) {
    for (const id of asked.keys.map((key) => resolveKey(graph, key))) if (id !== undefined) keys.add(graph.keyOf(id));
  }
  const changes = await inSlices(diffStates(...states));
  return { from, to, changes: changes.filter(({ key }) => keys.has(key)) };
}

/** Every key by which an issue may name a finding's entity, which may be deleted by now. */
function keysOf(graph: KeyedGraph, { instance, globalId }: Finding): string[] {
  if (instance === null) return [];
  const keys = [`#${instance}`, `~${instance}`, ...(globalId === null ? [] : [globalId])];
  return graph.has(instance) ? [...keys, graph.keyOf(instance), ...graph.formerKeys(instance)] : keys;
}
