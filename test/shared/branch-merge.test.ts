import { expect, test } from "vitest";
import { atOnce, readStep } from "#formats";
import { decidePush, diffStates, ModelState, planPush } from "#model";
import { branching } from "../support/branching.ts";
import { comparable, differences } from "../support/comparable.ts";
import { opMakers } from "../support/random-ops.ts";
import { problemOf } from "../support/reverting.ts";
import { loadModel } from "../support/shared.ts";

test.each(["schedule/simple-house-bonsai-ifc4.ifc", "structure/frame-revit2021-ifc2x3.ifc"])(
  "%s is the same whether a branch is merged at once or updated first",
  async (name) => {
    const bytes = await loadModel(name);
    const [direct, updated] = [false, true].map((updates) => {
      const { main, fork } = branching(bytes);
      const branch = fork();
      for (const [seed, line] of [main, branch].entries()) {
        for (const make of Object.values(opMakers(line.state, seed + 7))) problemOf(() => line.commit(make()));
      }
      if (updates) branch.update({ settle: () => "branch" });
      expect(branch.merge({ settle: () => "branch" }).result.changes.length).toBeGreaterThan(10);
      return comparable(main.state);
    });
    expect(differences(direct, updated)).toEqual([]);
  },
);

test.each(["walls-archicad", "boiler-revit"])(
  "%s's second revision lands through a branch, or is left out",
  async (name) => {
    const [first, second] = await Promise.all([1, 2].map((n) => loadModel(`revisions/${name}-rev${n}.ifc`)));
    const { main, fork, copyOf } = branching(first);
    const branch = fork();
    const plan = atOnce(planPush(branch.base, ModelState.open(readStep(second))));
    branch.apply(decidePush(branch.state, plan, { acceptErrors: true, allowMassDelete: true }, branch.context));

    const leaveOut = atOnce(diffStates(main.state, branch.state)).map(({ key }) => ({ key }));
    expect(leaveOut.length).toBeGreaterThan(0);
    const without = copyOf(main.state);
    without.apply(branch.review({ leaveOut, acceptErrors: true }).result);
    expect(atOnce(diffStates(main.state, without))).toEqual([]);

    branch.merge({ acceptErrors: true });
    expect(differences(comparable(branch.state), comparable(main.state))).toEqual([]);
  },
);
