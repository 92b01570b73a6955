import { expect, test } from "vitest";
import { shareColours, userColour } from "./user-colours.ts";

const team = ["ana", "bo", "cy", "dee", "eli", "fay", "gus", "hal"];

test("eight people have eight colours, in whatever order they came", () => {
  expect(new Set(team.map(userColour)).size).toBeLessThan(8);
  shareColours(team);
  const colours = team.map(userColour);
  expect(new Set(colours).size).toBe(8);
  shareColours([...team, "ana"].reverse());
  expect(team.map(userColour)).toEqual(colours);
  shareColours([...team, "ivy", "jo"]);
  expect(new Set([...team, "ivy", "jo"].map(userColour)).size).toBe(8);
});
