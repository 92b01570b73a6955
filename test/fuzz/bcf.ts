import { buffer } from "node:stream/consumers";
import { readBcfTopics, writeBcfTopics } from "#formats";
import { DEFAULT_SETTINGS } from "#issues";
import { fullBcf, zipped } from "../support/models/bcf-files.ts";
import { mutateBytes, pick, type Random } from "./mutate.ts";

const TOKENS = [
  ...'<>&"/\\\0 ',
  ...[
    "../",
    "markup.bcf",
    "bcf.version",
    "NaN",
    "1,5",
    "1e999",
    "2020-02-30",
    "__proto__",
    "<a>",
    "<Comment/>",
    "&#0;",
  ],
];
const VERSIONS = ["2.1", "3.0"] as const;
const STAMP = { user: "fuzz", time: new Date(0).toISOString() };

/** What is accepted must also be written, and read again. */
export async function bcf(random: Random): Promise<void> {
  const files = fullBcf(pick(random, VERSIONS));
  const name = pick(
    random,
    Object.keys(files).filter((each) => /\.(bcf|bcfv|xml)$/.test(each)),
  );
  const bytes =
    random() < 0.15
      ? mutateBytes(random, zipped(files), TOKENS)
      : zipped({ ...files, [name]: mutateBytes(random, Buffer.from(files[name]), TOKENS) });
  const { topics, documents, blobs } = await readBcfTopics(bytes, STAMP);
  const written = writeBcfTopics({
    version: pick(random, VERSIONS),
    project: { id: "p", name: "p" },
    time: new Date(2020, 0),
    topics,
    documents,
    values: DEFAULT_SETTINGS,
    users: [],
    readBlob: async (hash) => blobs.get(hash),
    draw: async (_, { view }) => ({ view }),
  });
  const again = await readBcfTopics(await buffer(written), STAMP).catch((error) => {
    throw new Error(`Our own file was refused: ${error.message}`);
  });
  if (again.topics.length !== topics.length) throw new Error("A topic was lost.");
}
