import { readStep } from "#formats";
import { decide, decideBranchMerge, decideRevert, decideUpdate, firstBranchNumber, ModelState } from "#model";
import { checkCommit } from "#validation";
import { NOW, seeded } from "./editor.ts";

/** A model with branches, without a log or a server. Results pass through JSON, as they do through the log. */
export function branching(bytes: Uint8Array, seed = 1) {
  const next = seeded(seed);
  const random = (count) => Uint8Array.from({ length: count }, () => next() * 256);
  const context = (user) => ({ author: { user, application: "tests" }, time: NOW, random, check: checkCommit });
  const copyOf = (state) => state.sibling(JSON.parse(JSON.stringify(state.snapshot())));
  const line = (state, user) => {
    const apply = (decision) => {
      state.apply(JSON.parse(JSON.stringify(decision.result)));
      return decision;
    };
    const commit = (ops, request = {}) => apply(decide(state, { ops: [ops].flat(), ...request }, context(user)));
    return { state, apply, commit, context: context(user) };
  };
  const main = line(ModelState.open(readStep(bytes)), "on-main");
  const fork = () => {
    const [, ...rows] = JSON.parse(JSON.stringify(main.state.snapshot()));
    const head = ["head", main.state.revision, firstBranchNumber(main.state.graph.nextId)];
    const own = line(main.state.sibling([head, ...rows]), "on-branch");
    const branch = {
      ...own,
      base: copyOf(main.state),
      review: (terms = {}) =>
        decideBranchMerge(main.state, { base: branch.base, ours: own.state, preview: true, ...terms }, own.context),
      merge: (terms = {}) => main.apply(branch.review({ preview: false, ...terms })),
      update: (terms = {}) => {
        const decision = own.apply(
          decideUpdate(own.state, { base: branch.base, ours: main.state, ...terms }, own.context),
        );
        branch.base = copyOf(main.state);
        return decision;
      },
    };
    return branch;
  };
  const revert = (commit, before) => main.apply(decideRevert(main.state, { commit, before }, main.context));
  return { main, fork, copyOf, revert };
}
