import { expect, test } from "vitest";
import { distanceInModel } from "./distance-in-model.ts";

const turned = (degrees: number, scale = 1): number[] => {
  const [cos, sin] = [Math.cos, Math.sin].map((of) => scale * of((degrees * Math.PI) / 180));
  return [cos, sin, 0, 0, -sin, cos, 0, 0, 0, 0, scale, 0, 5e5, 6e6, 10, 1];
};

test("a distance in the project is turned and scaled into a model's axes and unit", () => {
  expect(distanceInModel([0.3, 0, -1], turned(0), 0.001)).toEqual([300, 0, -1000]);
  expect(distanceInModel([0.6096, 0, 0], turned(90), 0.3048)).toEqual([0, -2, 0]);
  expect(distanceInModel([0, 1, 1], turned(180, 2), 1)).toEqual([0, -0.5, 0.5]);
});
