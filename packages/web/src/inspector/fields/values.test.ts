import { describe, expect, it } from "vitest";
import { parse } from "./values.ts";

describe("a typed number", () => {
  it.each([
    ["1200.5", 1200.5],
    [" -0,25 ", -0.25],
    ["0,125", 0.125],
    ["１２。５", 12.5],
    ["", null],
  ])("reads %j as %j", (text, value) => expect(parse(text, { kind: "real" })).toEqual({ value }));

  it.each(["1,200", "3 m", "0x10", "1e999", "2²"])("refuses %j", (text) => {
    expect(parse(text, { kind: "real" })).toEqual({ fault: expect.stringContaining(text) });
  });
});
