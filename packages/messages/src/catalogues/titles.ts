import { defineMessages } from "../catalogue.ts";

/** The messages of commits that the server writes itself. */
export const say = defineMessages({});
