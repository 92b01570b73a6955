import { existsSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { connect } from "#client";
import { verifyBackup } from "#store";
import { sha256 } from "../../packages/store/src/chain/entry.ts";
import { runCli, scratchFolder } from "../support/cli.ts";
import { stepFile } from "../support/models/building.ts";
import { A, B, C, LONE, smallModel } from "../support/models/small-model.ts";
import { natsServerPath, startNats, type TestNats } from "../support/nats.ts";
import { rename } from "../support/nodes.ts";
import { startServer, type TestServer } from "../support/server.ts";
import { wallsFile } from "../support/store.ts";

const FILE = String(smallModel("IFC4"));

/** As an editor would, leaving the header alone. */
const named = (file: string, names: Record<string, string>) =>
  Object.entries(names).reduce(
    (text, [key, name]) => text.replace(new RegExp(`('${key}',#\\d+,)'[^']*'`), `$1'${name}'`),
    file,
  );

let count = 0;

async function modelOn(server: TestServer, query = "", file = FILE) {
  const name = `m${++count}`;
  const path = `/v1/models/${name}`;
  const { id } = (await server.call("PUT", path + query, { body: file })).body;
  return {
    name,
    path,
    id,
    push: (body: string | Uint8Array, query = "", options = {}) =>
      server.call("POST", `${path}/pushes?${query}`, { body, ...options }),
    rename: (key: string, value: string) => server.commit(name, rename(key, value)),
    exported: async () => String(await server.exportModel(name)),
    names: () => Promise.all([A, B, C].map(async (key) => (await server.entity(name, key)).attributes.Name)),
    revision: async () => (await server.call("GET", path)).body.revision,
    blobs: () => server.store.environment.log.blobs(`model-${id}`),
  };
}

describe.each(natsServerPath() ? ["Level", "NATS"] : ["Level"])("on %s", (log) => {
  let server: TestServer;
  let nats: TestNats | undefined;
  beforeAll(async () => {
    nats = log === "NATS" ? await startNats() : undefined;
    server = await startServer(nats && { nats: nats.url });
  });
  afterAll(async () => {
    await server.stop();
    await nats?.stop();
  });

  test("an export is merged against the revision in its header", async () => {
    const model = await modelOn(server);
    await model.rename(C, "Before");
    const file = await model.exported();
    await model.rename(C, "After");
    expect(await model.push(file)).toMatchObject({ status: 200, body: { changes: [] } });
    const edited = named(file, { [A]: "Mine" });
    const { status, body } = await model.push(gzipSync(edited), "message=Why");
    expect(status).toBe(201);
    expect(body).toMatchObject({ revision: 4, message: "Why", note: { push: { base: "2", file: sha256(edited) } } });
    expect(body.settings).toBeUndefined();
    expect(await model.names()).toEqual(["Mine", "B", "After"]);
  });

  test("a file pushed again with the same header does not repeat what a colleague took back", async () => {
    const model = await modelOn(server);
    const first = named(await model.exported(), { [A]: "Mine" });
    await model.push(first);
    await model.push(named(await model.exported(), { [C]: "Other copy" }));
    await model.rename(A, "A");
    expect((await model.push(first)).body).toEqual({ changes: [] });
    expect((await model.push(named(first, { [B]: "More" }))).status).toBe(201);
    expect(await model.names()).toEqual(["A", "More", "Other copy"]);
  });

  test("two copies of one export both land, and one that lacks some of its earlier edits asks", async () => {
    const model = await modelOn(server);
    const file = await model.exported();
    const first = named(file, { [A]: "One", [B]: "One" });
    await model.push(first);
    await model.push(named(file, { [C]: "Two" }));
    expect(await model.names()).toEqual(["One", "One", "Two"]);
    const partly = named(file, { [A]: "One" });
    const { body } = await model.push(partly);
    expect(body.code).toBe("base-needed");
    expect(body.choices.map(({ base }) => base)).toEqual(expect.arrayContaining(["1", `file:${sha256(first)}`]));
    await model.push(partly, `base=file:${sha256(first)}`);
    expect(await model.names()).toEqual(["One", "B", "Two"]);
  });

  test("under one source, another copy of an export takes nothing back, and the same file can", async () => {
    const model = await modelOn(server);
    const file = await model.exported();
    const push = async (names) => (await model.push(named(file, names), "source=bonsai")).status;
    expect([await push({ [A]: "Draft" }), await push({ [A]: "One" })]).toEqual([201, 201]);
    await push({ [B]: "Two", [C]: "Two" });
    expect(await model.names()).toEqual(["One", "Two", "Two"]);
    await push({ [B]: "Two" });
    expect(await model.names()).toEqual(["One", "Two", "C"]);
  });

  test("a marked export changes nothing, and one that keeps what was deleted is refused", async () => {
    const model = await modelOn(server);
    await server.commit(model.name, [{ op: "delete", id: LONE }]);
    const marked = async (query) => (await server.call("GET", `${model.path}/export?since=1${query}`)).bytes;
    expect((await model.push(await marked(""))).body).toEqual({ changes: [] });
    expect((await model.push(await marked("&deleted=true"))).body).toMatchObject({ code: "incompatible-file" });
    expect(await model.revision()).toBe(2);
  });

  test("a colleague's copy that shares one edit still clashes on another, and a refused job is on record", async () => {
    const model = await modelOn(server);
    const file = await model.exported();
    await model.push(named(file, { [A]: "Both", [B]: "First" }));
    const { token } = await server.makeToken("editor-b");
    const headers = { prefer: "respond-async" };
    const { id } = (await model.push(named(file, { [A]: "Both", [B]: "Second" }), "", { token, headers })).body;
    const problem = async () => (await server.call("GET", `/v1/jobs/${id}`)).body.problem;
    await vi.waitFor(async () => expect(await problem()).toMatchObject({ conflicts: [{ key: B }] }), 10_000);
    expect(String((await server.call("GET", `${model.path}/audit`)).bytes)).toContain('"act":"push"');
  });

  test("a source's previous file is the base, also one that changed nothing, and after a restart", async () => {
    const model = await modelOn(server, "?source=revit");
    await model.rename(C, "Colleague");
    expect((await model.push(named(FILE, { [A]: "Monday" }), "source=revit")).status).toBe(201);
    await model.rename(B, "Agreed");
    const tuesday = named(FILE, { [A]: "Monday", [B]: "Agreed" });
    expect((await model.push(tuesday, "source=revit")).body).toEqual({ changes: [] });
    expect(await model.revision()).toBe(4);
    await model.rename(B, "B");
    await server.restart();
    await model.push(named(tuesday, { [A]: "Friday" }), "source=revit");
    expect(await model.names()).toEqual(["Friday", "B", "Colleague"]);

    const verdict = { model: model.name, ok: true, revision: 6, files: 4 };
    expect((await server.call("GET", `${model.path}/verify`)).body).toMatchObject(verdict);
    const { bytes } = await server.call("GET", "/v1/backup");
    const backup = await verifyBackup(ReadableStream.from([bytes]), { model: model.name });
    expect(backup).toMatchObject({ faults: [], models: [verdict] });
  });

  test("without a known base it asks, and stores nothing", async () => {
    const model = await modelOn(server, "?source=revit");
    const foreign = await (await modelOn(server)).exported();
    await model.rename(C, "Colleague");
    for (const [file, query] of [
      [FILE, ""],
      [FILE, "source=rveit"],
      [foreign, ""],
    ]) {
      const { status, body } = await model.push(named(file, { [A]: "Mine" }), query);
      expect([status, body.code, body.choices.map(({ base }) => base)]).toEqual([409, "base-needed", ["1", "2"]]);
    }
    expect(await model.blobs()).toHaveLength(1);
    // The source's previous file now holds the colleague's edit, which a fresh export lacks.
    await model.push(named(await model.exported(), { [B]: "In place" }), "source=revit");
    expect((await model.push(FILE, "source=revit")).body.code).toBe("base-needed");
  });

  test("a clash has three values, a dry run shows the rest too, and prefer settles it", async () => {
    const model = await modelOn(server);
    await model.rename(A, "Server");
    const file = named(FILE, { [A]: "File", [B]: "Also" });
    const conflicts = [{ key: A, path: ["Name"], base: "A", theirs: "Server", yours: "File" }];
    expect(await model.push(file, "base=1")).toMatchObject({ status: 409, body: { conflicts } });
    const dry = { conflicts, changes: [{ key: B }], against: { base: "1" }, refusals: [{ code: "conflict" }] };
    expect(await model.push(file, "base=1&dryRun=true")).toMatchObject({ status: 200, body: dry });
    expect([await model.revision(), (await model.blobs()).length]).toEqual([2, 1]);
    await model.push(file, "base=1&prefer=server");
    expect(await model.names()).toEqual(["Server", "Also", "C"]);
    await model.push(file, "base=1&prefer=file");
    expect(await model.names()).toEqual(["File", "Also", "C"]);
  });

  test("errors and mass deletion need their flags, and another schema is refused", async () => {
    const model = await modelOn(server);
    const broken = FILE.replace("'C',$,$,#60,$,$,$", "'C',$,$,#60,$,$,.USERDEFINED.");
    expect((await model.push(broken)).body.code).toBe("invalid");
    expect((await model.push(broken, "acceptErrors=true")).body.acceptedErrors).toMatchObject([{ globalId: C }]);
    expect((await model.push(smallModel("IFC2X3"), "base=1")).body.code).toBe("incompatible-file");
    expect((await model.push("Not a model", "base=1")).body.code).toBe("unreadable-file");

    const walls = await modelOn(server, "", String(wallsFile(40)));
    const empty = stepFile("IFC4", "#1=IFCPROJECT('0project00000000000000',$,'Project',$,$,$,$,$,$);");
    expect((await walls.push(empty, "allowMassDelete=false")).body.code).toBe("mass-delete");
    expect((await walls.push(empty, "allowMassDelete=true")).body.changes).toHaveLength(40);
  });

  test("retries land once", async () => {
    const model = await modelOn(server);
    const file = named(FILE, { [A]: "Once" });
    const [first, second] = await Promise.all([model.push(file, "id=p1"), model.push(file, "id=p1")]);
    expect([first.status, second.status, second.body]).toEqual([201, 201, first.body]);
    expect((await model.push(named(FILE, { [A]: "Other" }), "id=p1")).body.code).toBe("id-reused");
    expect((await model.push(file, "base=1")).body).toEqual({ changes: [] });
    expect(await model.revision()).toBe(2);
  });

  test("an editor of one model follows its job, and reaches no other's; a viewer cannot push", async () => {
    const [model, other] = [await modelOn(server), await modelOn(server)];
    const { token } = await server.makeToken("editor-a", "editor", model.name);
    const file = named(FILE, { [A]: "Later" });
    const started = await model.push(file, "", { token, headers: { prefer: "respond-async" } });
    expect(started.status).toBe(202);
    const job = (token: string) => server.call("GET", `/v1/jobs/${started.body.id}`, { token });
    await vi.waitFor(async () => expect((await job(token)).body.result).toMatchObject({ revision: 2 }), 10_000);
    expect((await job((await server.makeToken("boss", "admin", other.name)).token)).status).toBe(404);
    expect((await model.push(file, "", await server.makeToken("v", "viewer"))).status).toBe(403);
  });

  test("the SDK pushes", async () => {
    const model = await modelOn(server);
    const client = await connect({ server: server.url, model: model.name, token: server.token });
    onTestFinished(() => client.close());
    const file = new Blob([named(FILE, { [LONE]: "Blob" })]);
    expect(await client.push(file, { base: 1, dryRun: true })).toMatchObject({
      changes: [{ key: LONE }],
      refusals: [],
    });
    expect(await client.push(await file.arrayBuffer(), { base: 1 })).toMatchObject({ revision: 2 });
  });

  test("the command tells of choices, conflicts and changes", async () => {
    const model = await modelOn(server);
    await model.rename(A, "Server");
    const file = join(scratchFolder(), "edited.ifc");
    writeFileSync(file, named(FILE, { [A]: "File" }));
    const env = { IFCSYNC_SERVER: server.url, IFCSYNC_TOKEN: server.token };
    const push = (...args: string[]) => runCli(["push", model.name, file, ...args], { env });
    const [asked, dry] = await Promise.all([push(), push("--base", "1", "--dry-run")]);
    expect(asked).toMatchObject({ code: 1, stderr: expect.stringContaining("--base 1\n") });
    expect(dry).toMatchObject({ code: 1, stdout: expect.stringMatching(/base: +"A"\n.*"Server".*\n.*"File"/) });
    expect(dry.stdout).toContain(`CONFLICT IfcWall ${A} Name`);
    const landed = await push("--base", "1", "--prefer", "file");
    expect(landed).toMatchObject({ code: 0, stdout: expect.stringContaining('Name: "Server" -> "File"') });
  });

  if (log === "NATS") {
    test("pushes of one source that race through two nodes follow one another", async () => {
      const second = await startServer({ nats: nats?.url });
      onTestFinished(() => second.stop());
      const model = await modelOn(server, "?source=revit");
      const answers = await Promise.all(
        [server, second].map((node, index) =>
          node.call("POST", `${model.path}/pushes?source=revit`, { body: named(FILE, { [A]: `Node ${index}` }) }),
        ),
      );
      const [earlier, later] = answers.map(({ body }) => body).sort((a, b) => a.revision - b.revision);
      expect(later.note.push.base).toBe(`file:${earlier.note.push.file}`);
    });
  } else {
    test("a lost pushed file fails verify and the backup, and files go with their model", async () => {
      const model = await modelOn(server);
      const file = named(FILE, { [A]: "Lost" });
      await model.push(file);
      const folder = join(server.data, "streams", `model-${model.id}`);
      rmSync(join(folder, sha256(file)));
      expect((await server.call("GET", `${model.path}/verify`)).body.fault).toMatchObject({
        kind: "file",
        revision: 2,
      });
      expect(String((await server.call("GET", "/v1/backup")).bytes)).toContain(`${sha256(file)} is missing`);
      await server.call("PATCH", model.path, { body: { archived: true } });
      await server.call("DELETE", model.path);
      expect(existsSync(folder)).toBe(false);
    });
  }
});
