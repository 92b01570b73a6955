import { expect, test } from "vitest";
import { currentApi, missingFrom } from "./public-api.ts";

test("all of the listed API is still there, and more may be", async () => {
  const api = await currentApi();
  expect(missingFrom([...api, "cli serve --new-flag"]), "see docs/internals/extending.md").toEqual([]);

  const removed = ["cli push --dry-run", "http GET /v1/models/{model}/export query since", "sdk Client.setProperty"];
  expect(missingFrom(api.filter((line) => !removed.includes(line)))).toEqual(removed);
});
