import { expect, test } from "vitest";
import { shorten } from "./shorten.ts";

test("a text is marked only when it is cut, and keeps its characters whole", () => {
  expect([2, 3, 4].map((length) => shorten("a𠮷b", length))).toEqual(["a…", "a𠮷…", "a𠮷b"]);
  expect(shorten("abc", 2, "")).toBe("ab");
});
