import { expect, test } from "vitest";
import { ProblemError } from "#protocol";
import { targetOf } from "../../packages/model/src/graphs/keyed-graph.ts";
import { worldFrame } from "../../packages/model/src/ops/frames.ts";
import { edit } from "../support/editor.ts";
import { opMakers } from "../support/random-ops.ts";
import { loadModel, STEP_MODELS } from "../support/shared.ts";

const MODELS = STEP_MODELS.filter((name) => /duplex|fzk|haus|house/i.test(name)).slice(0, 6);

test.each(MODELS)("in %s, no edit that lands alters or moves what someone else has locked", async (name) => {
  const model = edit(await loadModel(name));
  const { graph } = model.state;
  const elements = model.all("IfcElement");
  const step = Math.max(4, Math.ceil(elements.length / 40));
  const keys = elements.filter((_, at) => at % step === 0).map(({ key }) => key);
  model.commit(keys.map((id) => ({ op: "lock", id })));
  const read = () =>
    keys.map((key) => {
      const entity = model.entity(key);
      const origin = worldFrame(graph, targetOf(graph, entity.instance, "ObjectPlacement"))?.origin;
      return { entity, origin: origin?.map((value) => Math.round(value * 1000 + 0.123) + 0) };
    });
  const before = read();

  const makers = Object.values(opMakers(model.state, 11));
  const outcomes = Array.from({ length: 300 }, (_, at) => {
    try {
      return model.commit(makers[at % makers.length](), { user: "editor-b" }).changes.length > 0 ? "landed" : "idle";
    } catch (error) {
      if (error instanceof ProblemError) return error.problem.code;
      throw error;
    }
  });
  expect(read()).toEqual(before);
  expect(outcomes.filter((outcome) => outcome === "landed").length).toBeGreaterThan(50);
  expect(outcomes).toContain("locked");
});
