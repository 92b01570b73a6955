import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Cli, runCli, scratchFolder } from "./cli.ts";
import { A, B, C } from "./models/small-model.ts";
import type { TestServer } from "./server.ts";
import { rename, reviewSite } from "./sites/review-site.ts";

/** Gives an element another name in the text of a file, as a tool would in its memory. */
export const renamed = (text: string, key: string, name: string) =>
  text.replace(new RegExp(`('${key}',[^,]+,)'[^']*'`), `$1'${name}'`);

export const withoutHeader = (text: string) => text.replace(/Comment \[ifcsync[^\]]*\]/, "");

const noticesOf = (stdout: string) => stdout.split("\n").flatMap((line) => (line ? [JSON.parse(line)] : []));

/** A model that ana links to `file`, and that ben edits. */
export async function linkSite(server: TestServer, name = "house.ifc") {
  const site = await reviewSite(server);
  const folder = scratchFolder();
  const file = join(folder, name);
  const token = await server.makeToken("ana", "member" as never);
  const env: Record<string, string> = { IFCSYNC_SERVER: server.url, IFCSYNC_TOKEN: token.token };
  const args = (flags: string[]) => ["link", site.model, file, "--json", "--settle", "20", ...flags];
  const once = async (...flags: string[]) => {
    const { code, stdout } = await runCli(args(["--once", ...flags]), { env });
    const notices = noticesOf(stdout);
    return { code, notices, events: notices.map(({ event, reason, problem }) => reason ?? problem?.code ?? event) };
  };
  return {
    ...site,
    folder,
    file,
    env,
    token,
    once,
    start: (...flags: string[]) => new Cli(args(flags), { env }),
    read: () => readFileSync(file, "latin1"),
    /** Writes the file, runs the link once, and resolves with what that told. */
    async save(text: string | Uint8Array, ...flags: string[]) {
      writeFileSync(file, text);
      return (await once(...flags)).events;
    },
    exported: async () => (await server.exportModel(site.model)).toString("latin1"),
    colleague: (key: string, value: string, branch = "main") => site.edit("admin", branch, rename(key, value)),
    names: (branch = "main") =>
      Promise.all([A, B, C].map(async (key) => (await site.entity(key, branch)).attributes.Name)),
    revision: async () => (await site.must("ben", "GET", "")).revision,
  };
}
