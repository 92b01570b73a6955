import { execFile, execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { unzipSync } from "fflate";
import { afterAll, beforeAll, expect, test } from "vitest";
import { fullBcf, PNG, zipped } from "../support/models/bcf-files.ts";
import { startServer, type TestServer } from "../support/server.ts";
import { SHARED } from "../support/shared.ts";
import { block, blocksFile } from "../support/sites/clash-site.ts";
import { xsdErrors } from "../support/xsd.ts";

const VERSIONS = ["2.1", "3.0"] as const;
const SCHEMAS = {
  "bcf.version": "version",
  "markup.bcf": "markup",
  ".bcfv": "visinfo",
  "project.bcfp": "project",
  "extensions.xml": "extensions",
  "documents.xml": "documents",
};

const folder = mkdtempSync(join(tmpdir(), "ifcsync-bcf-"));
const exported = { "2.1": new Map<string, Buffer>(), "3.0": new Map<string, Buffer>() };
let server: TestServer;
let names: string[];

async function ok(method: string, path: string, body?: unknown) {
  const answer = await server.call(method, `/v1/${path}`, { body });
  expect(answer.status, `${path}: ${answer.body?.detail}`).toBeLessThan(300);
  return answer.body ?? answer.bytes;
}

beforeAll(async () => {
  const archive = join(SHARED, "data/conformance/bcf-testcases.tar.gz");
  execFileSync("tar", ["xzf", archive, "-C", folder, "--strip-components=1"]);
  for (const version of VERSIONS) writeFileSync(join(folder, `v${version}-full.bcf`), zipped(fullBcf(version)));
  names = readdirSync(folder).filter((name) => name.endsWith(".bcf"));
  server = await startServer();
  const wall = block(1, "Wall", [0, 0, 0]);
  await ok("PUT", "models/own?project=own", blocksFile("IFCWALL", [wall]));
  const elements = [{ model: "own", key: wall.key }];
  const { id } = await ok("POST", "projects/own/issues", { title: "<&\u0001", due: "2030-01-31", elements });
  await ok("POST", `projects/own/issues/${id}/comments`, { text: "", pictures: [PNG.toString("base64")] });
  for (const [index, name] of names.entries()) {
    await server.store.projects.ensure(`p${index}`, "admin");
    expect((await ok("POST", `projects/p${index}/issues/bcf`, readFileSync(join(folder, name)))).added).toBeGreaterThan(
      0,
    );
  }
  for (const version of VERSIONS) {
    exported[version].set("own", await ok("GET", `projects/own/issues/bcf?version=${version}`));
    for (const [index, name] of names.entries()) {
      exported[version].set(name, await ok("GET", `projects/p${index}/issues/bcf?version=${version}`));
    }
  }
}, 120_000);

afterAll(async () => {
  await server.stop();
  rmSync(folder, { recursive: true });
});

test.each(VERSIONS)("each of buildingSMART's test cases goes out as valid BCF %s", async (version) => {
  expect(names).toHaveLength(28);
  const files = [...exported[version].values()].flatMap((bytes) => Object.entries(unzipSync(bytes)));
  for (const [ending, xsd] of Object.entries(SCHEMAS).slice(0, version === "2.1" ? 4 : undefined)) {
    const documents = files.filter(([name]) => name.endsWith(ending)).map(([, xml]) => xml);
    expect(documents, ending).not.toEqual([]);
    expect(await xsdErrors(documents, join(SHARED, `data/schemas/bcf/${version}/${xsd}.xsd`))).toEqual([]);
  }
});

test("importing the original again, or our file of either version, changes nothing", async () => {
  for (const [index, name] of names.entries()) {
    for (const bytes of [readFileSync(join(folder, name)), ...VERSIONS.map((version) => exported[version].get(name))]) {
      expect(await ok("POST", `projects/p${index}/issues/bcf`, bytes), name).toMatchObject({ added: 0, updated: 0 });
    }
  }
});

test("bcf-client reads from our file what it reads from the original", async () => {
  const paths = names.flatMap((name) => {
    writeFileSync(join(folder, `ours-${name}`), exported[name.slice(1, 4)].get(name));
    return [join(folder, name), join(folder, `ours-${name}`)];
  });
  const script = fileURLToPath(new URL("issue-bcf.py", import.meta.url));
  const python = join(SHARED, "tools/client-python");
  const { stdout } = await promisify(execFile)(python, [script, ...paths], { maxBuffer: 2 ** 28 });
  // IfcOpenShell prints warnings before it.
  const read = JSON.parse(stdout.trim().split("\n").at(-1));
  for (const [index, name] of names.entries()) {
    const [original, ours] = read.slice(2 * index);
    expect(Object.keys(original), name).not.toEqual([]);
    for (const [id, { markup }] of Object.entries<{ markup: { topic: Record<string, unknown> } }>(original)) {
      // Every issue has a status and a number.
      markup.topic.topic_status ??= "Open";
      if (name.startsWith("v3")) markup.topic.server_assigned_id ??= ours[id].markup.topic.server_assigned_id;
    }
    expect.soft(ours, name).toEqual(original);
  }
}, 120_000);
