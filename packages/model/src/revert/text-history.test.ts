import fc from "fast-check";
import { expect, it } from "vitest";
import { TextHistory } from "./text-history.ts";

it("takes out what a run inserted and puts back what it deleted, whatever others typed between", () => {
  const step = fc.record({ run: fc.constantFrom("followed", "other"), at: fc.nat(), erases: fc.boolean() });
  const property = fc.property(fc.array(step, { maxLength: 40 }), (steps) => {
    let letters = [..."original text"].map((_, at) => ({ letter: String.fromCharCode(97 + at), by: "", gone: false }));
    const textOf = (list) => list.map(({ letter }) => letter).join("");
    const history = new TextHistory(textOf(letters), "followed");
    for (const [serial, { run, at, erases }] of steps.entries()) {
      const shown = letters.filter(({ gone }) => !gone);
      const target = shown[at % shown.length];
      if (!erases) {
        const letter = String.fromCharCode(0x4e00 + serial);
        letters.splice(letters.indexOf(target) + 1, 0, { letter, by: run, gone: false });
      } else if (target && run === "followed") target.gone = true;
      else letters = letters.filter((each) => each !== target);
      history.apply({ after: textOf(letters.filter(({ gone }) => !gone)), run });
    }
    expect(history.withoutRun).toBe(textOf(letters.filter(({ by }) => by !== "followed")));
  });
  fc.assert(property, { seed: 1 });
});
