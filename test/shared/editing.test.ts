import { expect, test } from "vitest";
import { ProblemError } from "#protocol";
import { edit } from "../support/editor.ts";
import { opMakers } from "../support/random-ops.ts";
import { ifcFindings, loadModel, modelFile, STEP_MODELS } from "../support/shared.ts";

test.each(STEP_MODELS)("%s has no new finding in IfcOpenShell after edits of every kind", async (name) => {
  const model = edit(await loadModel(name));
  const makers = Object.values(opMakers(model.state, 7));
  let landed = 0;
  for (const make of [...makers, ...makers, ...makers]) {
    try {
      if (model.commit(make()).changes.length > 0) landed++;
    } catch (error) {
      if (!(error instanceof ProblemError)) throw error;
    }
  }
  expect(landed).toBeGreaterThanOrEqual(model.all("IfcElement").length > 5 ? 35 : 3);

  const [before, after] = await Promise.all([ifcFindings(modelFile(name)), ifcFindings(model.exported())]);
  // A copy inherits the errors of its original, so on a new instance only the rule can be compared.
  const known = new Set(before.flatMap(({ rule, instance }) => [`${rule}`, `${rule} ${instance}`]));
  const isNew = ({ rule, instance }) =>
    !known.has(instance > model.state.file.maxId ? `${rule}` : `${rule} ${instance}`);
  expect(after.filter(isNew)).toEqual([]);
});

test("a property is set on one of the elements that share the restaurant's set with duplicate names", async () => {
  const model = edit(await loadModel("large/restaurant-revit2012-ifc2x3.ifc.gz"));
  const set = model.entity("#142227");
  const sharing = () =>
    model.all("IfcElement").filter((entity) => entity.propertySets.some(({ key }) => key === set.key));
  const [element, ...others] = sharing();
  expect(others).toHaveLength(22);
  model.commit({ op: "setProperty", id: element.key, pset: set.key, name: "Checked", value: true });
  expect(model.entity(element.key).properties[set.attributes.Name].Checked).toBe(true);
  expect(sharing()).toEqual(others);
});

test("each of two sets of one name in the electrical duplex can be read and set", async () => {
  const model = edit(await loadModel("mep/duplex-electrical-revit2013-ifc2x3.ifc.gz"));
  const twins = ({ propertySets }) => {
    const own = propertySets.filter(({ origin }) => origin === "occurrence");
    return own.filter(({ name }) => own.filter((other) => other.name === name).length > 1).slice(0, 2);
  };
  const element = model.all("IfcElement").find((entity) => twins(entity).length > 0);
  const sets = twins(element);
  const op = (pset, value) => ({ op: "setProperty", id: element.key, pset, name: "No. of checks", value });
  expect(model.refusal(op(sets[0].name, 0)).findings[0].choices).toEqual(expect.arrayContaining([sets[0].key]));
  model.commit(sets.map(({ key }, position) => op(key, position + 1)));
  const checks = model
    .entity(element.key)
    .propertySets.flatMap(({ properties }) => properties.filter(({ name }) => name === "No. of checks"));
  expect(checks.map(({ value }) => value).sort()).toEqual([1, 2]);
});
