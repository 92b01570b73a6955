import { unzipSync } from "fflate";
import { afterAll, beforeAll, expect, test } from "vitest";
import { readBcfTopics } from "#formats";
import { projectIdOf, streamOfProject } from "#store";
import {
  COMMENT,
  edited,
  type Files,
  fullBcf,
  guid,
  PNG,
  TOPIC,
  VIEWPOINT,
  zipped,
} from "../support/models/bcf-files.ts";
import { startServer, type TestServer } from "../support/server.ts";
import { block, blocksFile } from "../support/sites/clash-site.ts";
import { rawZip } from "../support/zip.ts";

const WALL = block(1, "Wall", [0, 0, 0], [4, 0.2, 3]);
const VERSIONS = ["2.1", "3.0"] as const;
const UNCHANGED = { added: 0, updated: 0, unchanged: 1 };
const MARKUP = `${TOPIC}/markup.bcf`;
const dated = (time: string): [RegExp, string] => [/(?<=<ModifiedDate>)[^<]*/, time];
const read = (bytes: Uint8Array) => readBcfTopics(bytes, { user: "", time: "" });

let server: TestServer;
let projects = 0;
beforeAll(async () => {
  server = await startServer();
});
afterAll(() => server.stop());

async function newProject() {
  const name = `p${++projects}`;
  await server.call("PUT", `/v1/models/${name}?project=${name}`, { body: blocksFile("IFCWALL", [WALL]) });
  const call = (method: string, path: string, body?: unknown) =>
    server.call(method, `/v1/projects/${name}/${path}`, { body });
  const ok = async (method: string, path: string, body?: unknown) => {
    const answer = await call(method, path, body);
    expect(answer.status, answer.body?.detail).toBeLessThan(300);
    return answer.body ?? answer.bytes;
  };
  return {
    name,
    call,
    ok,
    send: (files: Files | Uint8Array) => ok("POST", "issues/bcf", files instanceof Uint8Array ? files : zipped(files)),
    issue: (id = TOPIC) => ok("GET", `issues/${id}`),
    file: (version = "2.1"): Promise<Buffer> => ok("GET", `issues/bcf?version=${version}`),
  };
}

test.each(VERSIONS)("a topic of BCF %s becomes an issue, and all its parts go out again", async (version) => {
  const { name, call, ok, send, issue, file } = await newProject();
  await ok("PUT", "members/ana", { role: "viewer" });
  const original = zipped(fullBcf(version, WALL.key));
  const first = await call("POST", "issues/bcf", original);
  expect([first.status, first.body]).toEqual([201, { added: 1, updated: 0, unchanged: 0, notes: [] }]);
  expect(await issue()).toMatchObject({
    title: "Duct in Wänd",
    description: "First\nsecond",
    labels: ["MEP", "Fire"],
    due: "2020-04-01T00:00:00+08:00",
    created: { user: "lena@example.com", time: "2020-03-01T10:00:00.000Z" },
    elements: [{ model: name, key: WALL.key }],
    comments: [{ text: "@ana <b>看这里</b>", mentions: ["ana"], viewpoint: VIEWPOINT }],
    viewpoints: [{ view: { camera: { position: [1.5, -2, 3], fieldOfView: 50 }, visibility: { spaces: true } } }],
  });

  const [before, after] = [await read(original), await read(await file(version))];
  expect(after.topics).toEqual([{ ...before.topics[0], serverAssignedId: version === "3.0" ? "1" : null }]);
  expect(after.topics[0].otherFiles.map((each) => each.name)).toEqual(["vendor/state.bin", "../readme.txt"]);
  expect([after.documents, after.blobs]).toEqual([before.documents, before.blobs]);

  expect((await call("POST", "issues/bcf", original)).status).toBe(200);
  for (const each of VERSIONS) expect(await send(await file(each))).toEqual({ ...UNCHANGED, notes: [] });
});

test("an issue of ours goes out with a camera and a snapshot, and comes back unchanged", async () => {
  const { name, ok, send, file } = await newProject();
  const elements = [{ model: name, key: WALL.key }];
  const { id } = await ok("POST", "issues", {
    title: "</Title>\u0001",
    description: " a\r\nb ",
    due: "2030-01-31",
    elements,
  });
  await ok("POST", `issues/${id}/comments`, { text: "", pictures: [PNG.toString("base64")] });
  await ok("POST", "issues", { title: "Other", status: "Closed" });
  for (const version of VERSIONS) {
    const bytes = await file(version);
    const { topics, blobs, documents } = await read(bytes);
    const [{ view, snapshot }] = topics[0].viewpoints;
    expect(topics[0]).toMatchObject({ title: "</Title>\ufffd", files: [{ filename: `${name}.ifc` }] });
    expect(view).toMatchObject({ camera: { kind: "perspective" }, selection: [{ globalId: WALL.key }] });
    expect(blobs.get(snapshot.hash).length).toBeGreaterThan(1000);
    expect(documents.map(({ hash }) => blobs.get(hash))).toEqual([PNG]);
    expect(await send(bytes)).toEqual({ added: 0, updated: 0, unchanged: 2, notes: [] });
  }
  const { topics } = await read(await ok("GET", "issues/bcf?status=Closed"));
  expect(topics.map(({ title }) => title)).toEqual(["Other"]);
});

test("a colleague's answer brings their changes, and undoes none that were made here meanwhile", async () => {
  const { ok, send, issue } = await newProject();
  const sent = fullBcf("2.1", WALL.key);
  await send(sent);
  await ok("PATCH", `issues/${TOPIC}`, { assignee: "ben" });
  await ok("DELETE", `issues/${TOPIC}/comments/${COMMENT}`);
  const now = new Date().toISOString();
  const reply = `<Comment Guid="${guid(9).toUpperCase()}"><Date>${now}</Date><Author>omar</Author><Comment>Moved</Comment></Comment>`;
  const answer = edited(sent, dated(now), ['"Open"', '"Resolved"'], ["</Topic>", `$&${reply}`], [/<BimSnippet.*/, ""]);
  expect(await send(answer)).toMatchObject({
    updated: 1,
    notes: [expect.stringContaining('keeps its assignee "ben"')],
  });
  const merged = { status: "Resolved", assignee: "ben", comments: [{ id: guid(9), text: "Moved" }], viewpoints: [{}] };
  expect(await issue()).toMatchObject(merged);
  expect(await send(answer)).toMatchObject(UNCHANGED);
  expect(await send(sent)).toMatchObject(UNCHANGED);
  expect(await send(edited(sent, dated("2020-03-02T00:00:00Z"), [">High<", ">Low<"]))).toMatchObject(UNCHANGED);
  expect(await issue()).toMatchObject({ ...merged, priority: "High" });

  // Going back to an earlier status is a change like any other, if the file is the latest.
  const later = new Date().toISOString();
  const edit = `Not moved</Comment><ModifiedDate>${later}</ModifiedDate>`;
  await send(edited(answer, dated(later), ['"Resolved"', '"Open"'], ["Moved</Comment>", edit]));
  expect(await issue()).toMatchObject({ status: "Open", assignee: "ben", comments: [{ text: "Not moved" }] });
});

test("a file that brings back a deleted issue says so, once", async () => {
  const { ok, send, file, issue } = await newProject();
  const { id } = await ok("POST", "issues", { title: "Too narrow" });
  const bytes = await file();
  await ok("DELETE", `issues/${id}`);
  const note = 'Issue 1 was deleted here. The file brought it back under a new number, with the title "Too narrow".';
  expect(await send(bytes)).toEqual({ added: 1, updated: 0, unchanged: 0, notes: [note] });
  expect((await issue(id)).number).toBe(2);
  expect(await send(bytes)).toEqual({ ...UNCHANGED, notes: [] });
});

test("a file cannot rewrite what someone else wrote here, and its comments name who imported them", async () => {
  const { name, ok, send, issue, file } = await newProject();
  const { token } = await server.makeToken("ana", "editor");
  const asAna = (path: string, body: unknown) =>
    server.call("POST", `/v1/projects/${name}/issues/${path}`, { token, body });
  const { id } = await ok("POST", "issues", { title: "Door" });
  await asAna(`${id}/comments`, { text: "I refuse" });
  const answer = edited(
    unzipSync(await file()),
    ["I refuse</Comment>", `I agree</Comment><ModifiedDate>${new Date().toISOString()}</ModifiedDate>`],
    ["</Markup>", `<Comment Guid="${guid(9)}"><Author>ana</Author><Comment>Approved</Comment></Comment>$&`],
  );
  expect((await send(answer)).notes).toEqual([expect.stringContaining("Only its author may edit it")]);
  const comments = async () => (await issue(id)).comments.map(({ text, importedBy }) => [text, importedBy]);
  expect(await comments()).toEqual([
    ["I refuse", undefined],
    ["Approved", "admin"],
  ]);
  await asAna("bcf", zipped(answer));
  expect((await comments())[0]).toEqual(["I agree", undefined]);
});

test.each([
  ["9999-12-31T23:59:59-08:00", "9999-12-31T23:59:59.999Z"],
  ["0001-01-01T00:00:00+01:00", "0001-01-01T00:00:00.000Z"],
])("a topic from the BCF API that is due at %s goes out in a file that comes back unchanged", async (due_date, due) => {
  const { name, send, issue, file } = await newProject();
  const topics = `/bcf/3.0/projects/${name}/topics`;
  await server.call("POST", topics, { body: { guid: TOPIC, title: "Door", due_date } });
  await server.call("POST", `${topics}/${TOPIC}/document_references`, { body: { url: "https://example.com/a " } });
  expect(await send(await file())).toMatchObject(UNCHANGED);
  expect(await issue()).toMatchObject({ due });
});

test("a broken or oversized file is refused with its cause, and changes nothing", async () => {
  const { name, call, ok, send } = await newProject();
  await send({ "bcf.version": '<Version VersionId="2.1"/>' });
  const good = fullBcf("3.0");
  const second = (...edits: [string | RegExp, string][]) =>
    zipped({ ...good, "b/markup.bcf": edited(good, [TOPIC, guid(8)], ...edits)[MARKUP] });
  const view = String(good[`${TOPIC}/v.bcfv`]);
  const cases: [Uint8Array, string, string][] = [
    [Buffer.from("ISO-10303-21;"), "unreadable-file", "no zip archive"],
    [zipped(good).subarray(0, 900), "unreadable-file", "damaged or truncated"],
    [zipped({ "a.txt": "" }), "unreadable-file", "no bcf.version"],
    [zipped({ ...good, "bcf.version": '<Version VersionId="2.0"/>' }), "unreadable-file", 'the version is "2.0"'],
    [second(["</Title>", ""]), "unreadable-file", "b/markup.bcf, line"],
    [second(["<Markup>", '<!DOCTYPE a [<!ENTITY b "c">]><Markup>']), "unreadable-file", "DOCTYPE"],
    [second(["2020-04-01", "2020-02-30"]), "unreadable-file", 'line 10: <DueDate> is "2020-02-30'],
    [second([guid(8), TOPIC]), "unreadable-file", "the same GUID"],
    [second([guid(8), "8"]), "unreadable-file", "is no GUID"],
    [zipped({ ...good, [`${TOPIC}/v.bcfv`]: view.replace("1.5", "1,5") }), "unreadable-file", '<X> is "1,5"'],
    [second(["Duct", "x".repeat(2000)]), "too-large", "the limit is 1024"],
    [rawZip({ name: "bcf.version", size: 2 ** 30 }), "too-large", "Unpacked"],
    [rawZip({ name: "bcf.version", size: 2 ** 27 }), "too-large", "64 MiB of XML"],
  ];
  const position = await ok("GET", "position");
  for (const [bytes, code, cause] of cases) {
    expect((await call("POST", "issues/bcf", bytes)).body).toMatchObject({
      code,
      detail: expect.stringContaining(cause),
    });
  }
  expect(await ok("GET", "position")).toEqual(position);
  expect(await server.store.environment.log.blobs(streamOfProject(projectIdOf(name)))).toEqual([]);
});

test("a file reads the same as Windows, an editor or a zipped folder leaves it", async () => {
  const good = fullBcf("2.1");
  const text = String(good[MARKUP]);
  const renamed = (rename: (name: string) => string) =>
    Object.fromEntries(Object.entries(good).map(([name, content]) => [rename(name), content]));
  const { topics } = await read(zipped(good));
  for (const files of [
    renamed((name) => `Issues (1)/${name}`),
    renamed((name) => name.replace(TOPIC, TOPIC.toUpperCase()).replace("s.png", "S.PNG").replaceAll("/", "\\")),
    { ...good, "__MACOSX/._bcf.version": "", [MARKUP]: `\ufeff\n${text.replaceAll("\n", "\r\n")}` },
    { ...good, [MARKUP]: Buffer.from(`\ufeff${text.replace("UTF-8", "UTF-16")}`, "utf16le") },
    edited(good, [TOPIC, `{${TOPIC.toUpperCase()}}`], ["2020-03-05T10:00:00Z", "2020-03-05 10:00"]),
  ]) {
    expect((await read(zipped(files))).topics).toEqual(topics);
  }
});

test("what is missing from a file, or has no place in an issue, is named", async () => {
  const { send, file } = await newProject();
  const { [`${TOPIC}/b.png`]: _, ...files } = edited(fullBcf("2.1"), ["<Index>7</Index>", "<Cost>9</Cost>"]);
  expect((await send(files)).notes).toEqual([
    expect.stringContaining("No model of the project has 1 of the 1 selected elements"),
    `The picture ${TOPIC}/b.png is not in the file.`,
    "<Cost> in <Topic> has no place in an issue, and was left out.",
  ]);

  // Two files of one name, from two archives.
  const other = edited(fullBcf("2.1"), [TOPIC, guid(8)]);
  await send({ ...other, "readme.txt": "another" });
  const written = Object.entries(unzipSync(await file())).filter(([name]) => name.endsWith("readme.txt"));
  expect(written.map(([, content]) => Buffer.from(content).toString())).toEqual(["from the top", "another"]);
});
