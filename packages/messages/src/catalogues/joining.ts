import { defineMessages } from "../catalogue.ts";

/** The ways in which messages are strung together. */
export const say = defineMessages({
  sentences: ["{First} {Rest}", "{First} {Rest}"],
  lines: ["{First}\n{Rest}", "{First}\n{Rest}"],
  clauses: ["{First}; {Rest}", "{First}；{Rest}"],
  items: ["{First}, {Rest}", "{First}，{Rest}"],
  both: ["{First} and {Rest}", "{First}和{Rest}"],
  either: ["{First} or {Rest}", "{First}或{Rest}"],
  sentence: ["{Clause}.", "{Clause}。"],
  about: ["{subject} {Fault}", "{subject} {Fault}"],
  at: ["{place}: {Cause}", "{place}：{Cause}"],
});
