import { readStep } from "#formats";
import { changesOf, decide, ModelState } from "#model";
import { ProblemError } from "#protocol";
import { checkCommit } from "#validation";

export const NOW = new Date("2026-01-05T09:30:00.000Z");

/** Numbers in [0, 1) that a seed repeats. */
export function seeded(seed: number) {
  let state = seed;
  return () => {
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    return ((bits ^ (bits >>> 15)) >>> 0) / 2 ** 32;
  };
}

/** A model to commit to, without a log or a server. Results pass through JSON, as they do through the log. */
export function edit(bytes: Uint8Array, seed = 1) {
  const state = ModelState.open(readStep(bytes));
  const next = seeded(seed);
  const random = (count) => Uint8Array.from({ length: count }, () => next() * 256);
  const results = [];
  const commit = (ops, { user = "editor-a", application = "tests", session = undefined, ...request } = {}) => {
    const context = { author: { user, application, session }, time: NOW, random, check: checkCommit };
    const { result, findings } = decide(state, { ops: [ops].flat(), ...request }, context);
    results.push(JSON.parse(JSON.stringify(result)));
    state.apply(results.at(-1));
    return { ...result, findings, changes: changesOf(result) };
  };
  const refusal = (ops, options = {}) => {
    try {
      commit(ops, options);
    } catch (error) {
      if (error instanceof ProblemError) return error.problem;
      throw error;
    }
    throw new Error("The commit was accepted");
  };
  const exported = () => Buffer.concat(state.export());
  return {
    state,
    results,
    commit,
    refusal,
    exported,
    text: () => exported().toString("latin1"),
    entity: (key) => state.entity(key),
    all: (type) => state.entities({ type, limit: Number.POSITIVE_INFINITY }).entities,
  };
}
