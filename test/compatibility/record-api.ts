// `npm run public-api`: adds what is new to the list. A line leaves it only by hand.
import { writeFileSync } from "node:fs";
import { API_LIST, currentApi, missingFrom } from "./public-api.ts";

const api = await currentApi();
const missing = missingFrom(api);
if (missing.length > 0) {
  console.error(`The list is unchanged, since these are gone from the API:\n${missing.join("\n")}`);
  process.exitCode = 1;
} else writeFileSync(API_LIST, `${api.join("\n")}\n`);
