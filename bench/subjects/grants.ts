import type { Grant } from "#protocol";
import type { Comparison, Subject } from "../subject.ts";
import { mean } from "../timing.ts";
import { KINDS, type Kind, Workload } from "../workload.ts";
import { commitInTurns, type Run } from "./commit.ts";

/** Neither reaches the whole model, so every commit is looked into, and asked the query before and after. */
const GRANTS: Grant[] = [{ fields: ["*.FireRating"] }, { where: "IfcElement, Name!=Reserved" }];

export const grants: Subject = {
  name: "grants",
  title: "One commit by a member with grants, validated and flushed to Level, against the same without",
  async *run(models, runs) {
    for (const model of models) {
      const openers = [() => Workload.openAsMember(model, GRANTS), () => Workload.open(model)];
      const [narrow, free] = await commitInTurns(openers, runs);
      const compare = (measure: string, kinds: readonly Kind[]): Comparison => {
        const cost = (run: Run): number =>
          mean(run.filter(({ kind }) => kinds.includes(kind)).map((each) => each.milliseconds));
        return {
          measure: `${model.name}: ${measure}`,
          subject: { label: "with grants", figures: narrow.map(cost) },
          peer: { label: "without", figures: free.map(cost) },
        };
      };
      yield compare("all ops", KINDS);
      for (const kind of KINDS) yield compare(kind, [kind]);
    }
  },
};
