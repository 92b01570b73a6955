import { describe, expect, test } from "vitest";
import { decideRevert } from "#model";
import { checkCommit } from "#validation";
import { edit, NOW } from "../support/editor.ts";
import { opened, pushInto } from "../support/merging.ts";
import { stepFile } from "../support/models/building.ts";

const WALL = "0wall00000000000000000";
const SLAB = "0slab00000000000000000";
const PROJECT = "0project00000000000000";

const UNITS = {
  area: "IFCSIUNIT(*,.AREAUNIT.,$,.SQUARE_METRE.)",
  angle: "IFCSIUNIT(*,.PLANEANGLEUNIT.,$,.RADIAN.)",
  heat: "IFCSIUNIT(*,.THERMODYNAMICTEMPERATUREUNIT.,$,.KELVIN.)",
  money: "IFCMONETARYUNIT('EUR')",
  time: "IFCSIUNIT(*,.TIMEUNIT.,$,.SECOND.)",
  own: "IFCSIUNIT(*,.VOLUMEUNIT.,$,.CUBIC_METRE.)",
};
const SQUARE_MM = "IFCSIUNIT(*,.AREAUNIT.,.MILLI.,.SQUARE_METRE.)";

function fileWith({ gross = "5.", volume = "2.", mass = false, ...changed } = {}) {
  const units = { ...UNITS, ...changed };
  return String(
    stepFile(
      "IFC4",
      `#1=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);
#2=${units.area};
#3=${units.angle};
#4=${units.heat};
#5=${units.money};
#6=${units.time};
#7=IFCDERIVEDUNITELEMENT(#1,1);
#8=IFCDERIVEDUNITELEMENT(#6,-1);
#9=IFCDERIVEDUNIT((#7,#8),.LINEARVELOCITYUNIT.,$);
#10=IFCUNITASSIGNMENT((#1,#2,#3,#4,#5,#6,#9${mass ? ",#30" : ""}));
#11=IFCPROJECT('${PROJECT}',$,'Project',$,$,$,$,$,#10);
#12=IFCWALL('${WALL}',$,'Wall',$,$,$,$,$,$);
#13=IFCSLAB('${SLAB}',$,'Slab',$,$,$,$,$,$);
#14=IFCQUANTITYAREA('Gross',$,$,${gross},$);
#15=${units.own};
#16=IFCQUANTITYVOLUME('Volume',$,#15,${volume},$);
#17=IFCELEMENTQUANTITY('0quantities00000000000',$,'Sizes',$,$,(#14,#16));
#18=IFCRELDEFINESBYPROPERTIES('0relation0000000000000',$,$,$,(#13),#17);
${mass ? "#30=IFCSIUNIT(*,.MASSUNIT.,$,.GRAM.);" : ""}`,
    ),
  );
}
const BASE = fileWith();

const measure = (type, value, id = WALL) => ({
  op: "setProperty",
  id,
  pset: "Site",
  name: type,
  value: { type, value },
});
const setUnit = (id, attribute, value) => ({ op: "set", id, attribute, value, shared: true });
const TO_SQUARE_MM = setUnit("#2", "Prefix", "MILLI");

function model(...ops) {
  const editing = edit(Buffer.from(BASE));
  if (ops.length > 0) editing.commit(ops, { user: "colleague" });
  const revert = (revision) => {
    const before = opened(BASE);
    for (const result of editing.results.slice(0, revision - 2)) before.apply(result);
    const random = (count) => new Uint8Array(count).fill(editing.state.revision);
    const context = { author: { user: "editor-a", application: "tests" }, time: NOW, random, check: checkCommit };
    const { result } = decideRevert(editing.state, { commit: editing.results[revision - 2], before }, context);
    editing.results.push(result);
    editing.state.apply(result);
  };
  return {
    ...editing,
    revert,
    site: () => editing.entity(WALL).properties.Site,
    sizes: () => editing.entity(SLAB).properties.Sizes,
    push: (base, file, options = {}) => pushInto(editing.state, base, file, options),
  };
}

describe("an op that changes a unit", () => {
  test.each([
    ["a prefix", "IfcAreaMeasure", TO_SQUARE_MM, 12e6],
    ["an offset", "IfcThermodynamicTemperatureMeasure", setUnit("#4", "Name", "DEGREE_CELSIUS"), -261.15],
    ["a part of a derived unit", "IfcLinearVelocityMeasure", setUnit("#6", "Prefix", "MILLI"), 0.012],
  ])("converts the values: %s", (_, type, op, converted) => {
    const { commit, site } = model(measure(type, 12), measure("IfcReal", 12));
    expect(commit(op).changes.map(({ key }) => key)).toContain(WALL);
    expect(site()).toEqual({ [type]: converted, IfcReal: 12 });
  });

  test("converts a value that names the unit as its own, and takes what the same commit writes as it is", () => {
    const { commit, site, sizes } = model();
    commit([measure("IfcAreaMeasure", 7), TO_SQUARE_MM, setUnit("#15", "Prefix", "DECI")]);
    expect([site(), sizes()]).toEqual([{ IfcAreaMeasure: 7 }, { Gross: 5e6, Volume: 2000 }]);
  });

  test("only labels the values where it is the first of its kind, and its revert leaves them too", () => {
    const { commit, revert, site, text } = model(measure("IfcMassMeasure", 20));
    const values = [{ type: "IfcSIUnit", attributes: { UnitType: "MASSUNIT", Name: "GRAM" } }];
    commit({ op: "add", id: "#10", attribute: "Units", values, shared: true });
    expect([site().IfcMassMeasure, text().includes(".GRAM.")]).toEqual([20, true]);
    revert(3);
    expect([site().IfcMassMeasure, text().includes(".GRAM.")]).toEqual([20, false]);
  });

  test("converts to SI where it takes the unit away", () => {
    const { commit, sizes } = model(TO_SQUARE_MM);
    commit({ op: "remove", id: "#10", attribute: "Units", values: [{ ref: "#2" }], shared: true });
    expect(sizes().Gross).toBe(5);
  });

  test.each([
    ["IfcLengthMeasure", setUnit("#1", "Prefix", "MILLI"), /is in metre, and would be read in millimetre/],
    ["IfcPlaneAngleMeasure", setUnit("#3", "Prefix", "MILLI"), /is in radian/],
    ["IfcMonetaryMeasure", setUnit("#5", "Currency", "USD"), /is in EUR, and would be read in USD/],
  ])("is refused while there is an %s, and not before", (type, op, detail) => {
    expect(model(measure(type, 12)).refusal(op)).toMatchObject({
      code: "incompatible-unit",
      detail: expect.stringMatching(detail),
    });
    expect(model().commit(op).revision).toBe(2);
  });

  test("conflicts with a value that was typed before it was seen, and with nothing else", () => {
    const { commit, refusal } = model(TO_SQUARE_MM);
    expect(refusal(measure("IfcAreaMeasure", 12), { base: 1 }).conflicts).toMatchObject([
      { key: PROJECT, user: "colleague", revision: 2, yours: "square metre", theirs: "square millimetre" },
    ]);
    expect(commit(measure("IfcLengthMeasure", 12), { base: 1 }).conflicts).toEqual([]);
    expect(commit(measure("IfcAreaMeasure", 12), { base: 2 }).conflicts).toEqual([]);
  });
});

describe("a revert", () => {
  test("of a change of unit converts the values that came since", () => {
    const { commit, revert, site, sizes } = model(TO_SQUARE_MM);
    commit(measure("IfcAreaMeasure", 12e6));
    revert(2);
    expect([site().IfcAreaMeasure, sizes().Gross]).toEqual([12, 5]);
  });

  test.each([
    ["IfcAreaMeasure", TO_SQUARE_MM],
    ["IfcLengthMeasure", setUnit("#1", "Prefix", "MILLI")],
  ])("of a stored change of unit that converted nothing leaves an %s as it is", (type, op) => {
    const { commit, results, state, revert, site, sizes, text } = model(measure(type, 12));
    // Where there is no value to convert, the commit writes only the unit.
    const empty = edit(Buffer.from(BASE.replace("IFCQUANTITYAREA", "IFCQUANTITYWEIGHT")));
    empty.commit(measure("IfcReal", 12), { user: "colleague" });
    empty.commit(op);
    results.push(empty.results[1]);
    state.apply(empty.results[1]);
    commit(measure("IfcReal", 1));
    expect([site()[type], text().includes(".MILLI.")]).toEqual([12, true]);
    revert(3);
    expect([site()[type], sizes().Gross, text().includes(".MILLI.")]).toEqual([12, 5, false]);
  });

  test("brings deleted values back in the unit of today", () => {
    const { commit, revert, sizes } = model({ op: "delete", id: SLAB });
    commit(TO_SQUARE_MM);
    revert(2);
    expect(sizes()).toEqual({ Gross: 5e6, Volume: 2 });
  });
});

describe("a pushed file with another unit", () => {
  test("is read in the model's, and so is the next file of its source", () => {
    const { push, site, sizes, text } = model(measure("IfcAreaMeasure", 12));
    const monday = fileWith({ area: SQUARE_MM, gross: "5000000." });
    expect(push(BASE, monday).writes).toEqual([]);
    const friday = fileWith({ area: SQUARE_MM, gross: "6500000." });
    push(monday, friday);
    expect([site().IfcAreaMeasure, sizes().Gross]).toEqual([12, 6.5]);
    push(friday, fileWith({ gross: "7." }));
    expect([site().IfcAreaMeasure, sizes().Gross]).toEqual([12, 7]);
    expect(text()).not.toContain(".MILLI.");
  });

  test("is converted where the model has changed its unit since the base", () => {
    const { push, sizes } = model(TO_SQUARE_MM);
    expect(push(BASE, BASE).writes).toEqual([]);
    expect(push(BASE, fileWith({ gross: "6." })).conflicts).toEqual([]);
    expect(sizes().Gross).toBe(6e6);
  });

  test("brings the first unit of a kind, which labels a colleague's value", () => {
    const { push, site, text } = model(measure("IfcMassMeasure", 12));
    push(BASE, fileWith({ mass: true }));
    expect([site().IfcMassMeasure, text().includes(".GRAM.")]).toEqual([12, true]);
  });

  test("brings the first unit for values that its base had, and the next file is read in it", () => {
    const { push, sizes, text } = model();
    const weighed = (file) => file.replace("IFCQUANTITYAREA", "IFCQUANTITYWEIGHT");
    const [bare, labelled] = [weighed(BASE), weighed(fileWith({ mass: true }))];
    push(BASE, bare, { prefer: "file" });
    push(bare, labelled);
    expect([sizes().Gross, text().includes(".GRAM.")]).toEqual([5, true]);
    push(labelled, weighed(fileWith({ gross: "6." })));
    expect([sizes().Gross, text().includes(".GRAM.")]).toEqual([6, true]);
  });

  test("is refused where it has lost the length unit of its base", () => {
    const { push } = model(setUnit("#1", "Prefix", "MILLI"));
    expect(() => push(BASE, BASE.replace("((#1,#2,", "((#2,"))).toThrow(/names no length unit/);
  });

  test("is refused where its values cannot be converted", () => {
    const priced = model(measure("IfcMonetaryMeasure", 12));
    const file = priced.text();
    expect(() => priced.push(file, file.replace("EUR", "USD"))).toThrow(/is in USD, which cannot be converted/);
  });

  test("never puts a colleague's number under the file's own unit for it", () => {
    const { push, sizes, text } = model({ op: "setProperty", id: SLAB, pset: "Sizes", name: "Volume", value: 3 });
    const file = fileWith({ own: "IFCSIUNIT(*,.VOLUMEUNIT.,.DECI.,.CUBIC_METRE.)", volume: "2000." });
    expect(push(BASE, file, { prefer: "server" }).conflicts).toMatchObject([{ path: ["Sizes", "Volume"] }]);
    expect([sizes().Volume, text().includes(".DECI.")]).toEqual([3, false]);
    push(BASE, file, { prefer: "file" });
    expect([sizes().Volume, text().includes(".DECI.")]).toEqual([2000, true]);
  });
});
