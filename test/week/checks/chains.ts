import { createHash } from "node:crypto";
import type { Evidence } from "../evidence.ts";

/** Every chain verifies, by the server's word and by hashing the stored lines here. */
export function* chains({ streams, verifications }: Evidence) {
  for (const answer of verifications)
    if (answer.ok !== true) yield `The server's verify says ${JSON.stringify(answer)}`;
  for (const [stream, lines] of Object.entries(streams)) {
    let previous = "0".repeat(64);
    for (const [at, line] of lines.entries()) {
      const [hash, record] = line.split("\t");
      if (createHash("sha256").update(record).digest("hex") !== hash) yield `Record ${at + 1} of ${stream} is altered`;
      if (JSON.parse(record).previous !== previous)
        yield `Record ${at + 1} of ${stream} does not follow the one before`;
      previous = hash;
    }
  }
}
