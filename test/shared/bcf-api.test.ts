import { execFile, execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { Ajv } from "ajv";
import { afterAll, beforeAll, expect, test } from "vitest";
import { AIM, tourBcfApi } from "../support/bcf-api-tour.ts";
import { exampleBuilding } from "../support/models/building.ts";
import { startServer, type TestServer } from "../support/server.ts";
import { SHARED } from "../support/shared.ts";

const folder = mkdtempSync(join(tmpdir(), "ifcsync-bcf-api-"));
let server: TestServer;

beforeAll(async () => {
  execFileSync("tar", ["xzf", join(SHARED, "data/schemas/bcf-api.tar.gz"), "-C", folder, "--strip-components=1"]);
  server = await startServer();
  await server.call("PUT", "/v1/models/house?project=quay", { body: exampleBuilding() });
});
afterAll(async () => {
  rmSync(folder, { recursive: true });
  await server.stop();
});

/** The schemas are of draft 3, where a property says itself that it is required. Ajv reads later drafts. */
function readSchema(file: string): object {
  const convert = ({ $ref, $schema, required, format, properties, items, ...rest }) => {
    if ($ref) return readSchema(join(dirname(file), $ref));
    const entries: [string, never][] = Object.entries(properties ?? {});
    return {
      ...rest,
      ...(Array.isArray(rest.type) && { type: rest.type.map(String) }),
      ...(items && { items: convert(items) }),
      properties: Object.fromEntries(entries.map(([name, each]) => [name, convert(each)])),
      required: entries.filter(([, { required }]) => required === true).map(([name]) => name),
    };
  };
  return convert(JSON.parse(readFileSync(file, "utf8").trim()));
}

test.each(["2.1", "3.0"])("every answer of %s fits its published schema", async (version) => {
  const files = [version, ...(version === "3.0" ? ["foundation"] : [])].flatMap((part) =>
    readdirSync(join(folder, part), { recursive: true, encoding: "utf8" }).map((name) => join(folder, part, name)),
  );
  const ajv = new Ajv({ strict: false });
  const unused = new Set(files.map((file) => basename(file, ".json")).filter((name) => name.endsWith("_GET")));
  await tourBcfApi(server, version, (name, answer) => {
    if (!name) return;
    unused.delete(name);
    const schema = readSchema(String(files.find((file) => basename(file) === `${name}.json`)));
    const fits = ajv.compile(schema);
    expect(fits("no answer")).toBe(false);
    for (const each of name === "project_files_information_GET" ? [answer] : [answer].flat()) {
      expect(fits(each), `${name}: ${ajv.errorsText(fits.errors)}`).toBe(true);
    }
  });
  // These two are parts of a viewpoint.
  expect([...unused].sort()).toEqual(["bitmap_GET", "snapshot_GET"]);
});

test("bcf-client signs in, and makes and changes a topic with a comment and a viewpoint", async () => {
  const password = "a long enough password";
  const invited = await server.call("POST", "/v1/projects/quay/invitations", { body: { user: "ana", role: "viewer" } });
  await server.call("POST", "/v1/invitations/accept", { token: null, body: { secret: invited.body.secret, password } });
  const viewpoint = { perspective_camera: { ...AIM, field_of_view: 60, aspect_ratio: 1.5 } };
  const script = fileURLToPath(new URL("bcf-api-client.py", import.meta.url));
  const given = [script, server.url, "ana", password, JSON.stringify(viewpoint)];
  const read = JSON.parse((await promisify(execFile)(join(SHARED, "tools/client-python"), given)).stdout);

  expect(read).toMatchObject({
    topic: { title: "Wide door", topic_status: "Closed", creation_author: "ana" },
    comment: { comment: "Narrow", viewpoint_guid: read.viewpoint.guid },
    viewpoint,
  });
  expect((await server.store.projects.read("quay")).issues.find(read.topic.guid)).toMatchObject({
    status: "Closed",
    comments: [{ user: "ana", text: "Narrow" }],
    viewpoints: [{ view: { camera: { fieldOfView: 60 } } }],
  });
});
