import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { exportProject, project } from "#client";
import { approvalHash, openArchive, readPackage } from "#formats";
import { runCli, scratchFolder } from "../support/cli.ts";
import { natsForTest, startNode } from "../support/nodes.ts";
import { startServer, TestServer } from "../support/server.ts";
import { rename, WALL, wallKey, wallsFile } from "../support/store.ts";
import { rawZip } from "../support/zip.ts";

const LIMITS = { maxBytes: 1e7 };

let server: TestServer;
beforeAll(async () => {
  server = await startServer();
});
afterAll(() => server.stop());

const cli = (...args: string[]) => runCli(args, { env: { IFCSYNC_SERVER: server.url, IFCSYNC_TOKEN: server.token } });

/** Two models, NAME-a at revision 2 and NAME-b at 1, under the published milestone "Tender", and a member of each role. */
async function setUp(name: string, on = server) {
  const path = `/v1/projects/${name}`;
  const [a, b] = [`${name}-a`, `${name}-b`];
  for (const model of [a, b]) await on.call("PUT", `/v1/models/${model}?project=${name}`, { body: wallsFile() });
  await on.commit(a, rename("Tendered").ops);
  const tokens: Record<string, string> = {};
  for (const role of ["manager", "editor", "client"]) {
    await on.call("PUT", `${path}/members/${role}`, { body: { role, organization: "Firm" } });
    tokens[role] = (await on.makeToken(role, "member")).token;
  }
  const as = (role: string) => project({ server: on.url, project: name, token: tokens[role] });
  const get = (role: string, address: string) => on.call("GET", address, { token: tokens[role] });
  const tender = await as("manager").createMilestone({ name: "Tender", state: "published", suitability: "A1" });
  return { path, a, b, tokens, as, get, tender };
}

const refusal = (call: Promise<unknown>) =>
  call.then(
    () => undefined,
    ({ problem }) => problem,
  );

test("a milestone pins each model that is not archived, never changes, and is superseded by one of its state", async () => {
  const { a, b, as, tender } = await setUp("pins");
  const { hash } = (await server.call("GET", `/v1/models/${a}/commits/2`)).body;
  expect(tender).toMatchObject({ revisions: { [a]: 2, [b]: 1 }, hashes: { [a]: hash }, by: "manager" });
  await server.commit(a, rename("Later").ops);
  await server.call("PATCH", `/v1/models/${b}`, { body: { archived: true } });
  const manager = as("manager");
  expect((await manager.createMilestone({ name: "Draft", state: "shared" })).revisions).toEqual({ [a]: 3 });
  expect(await manager.milestone("Tender")).toEqual(tender);
  await manager.createMilestone({ name: "Built", state: "published" });
  expect((await manager.milestones()).map(({ name, supersededBy }) => [name, supersededBy])).toEqual([
    ["Built", null],
    ["Draft", null],
    ["Tender", "Built"],
  ]);
  expect((await refusal(manager.createMilestone({ name: "Tender", state: "shared" }))).code).toBe("exists");
  expect((await refusal(manager.createMilestone({ name: "12", state: "shared" }))).status).toBe(400);
  expect((await refusal(as("editor").createMilestone({ name: "Mine", state: "shared" }))).status).toBe(403);
  await server.call("PUT", "/v1/projects/empty", { body: {} });
  const body = { name: "None", state: "shared" };
  expect((await server.call("POST", "/v1/projects/empty/milestones", { body })).status).toBe(400);
});

test("to a client a shared milestone is like one that does not exist", async () => {
  const { path, a, as, get, tokens } = await setUp("hidden");
  const ask = async () => [
    await as("client").milestones(),
    await refusal(as("client").milestone("Draft")),
    await refusal(as("client").milestone("Draff")),
    await refusal(as("client").reviewMilestone("Draft", { decision: "approve" })),
    await refusal(as("client").diff("Tender", "Draft")),
    await refusal(as("client").diff("Draft", "Tender")),
    (await get("client", `${path}/export?at=Draft`)).body,
    (await get("client", `/v1/models/${a}/export?at=Draft`)).body,
  ];
  const before = await ask();
  await as("manager").createMilestone({ name: "Draft", state: "shared" });
  expect(await ask()).toEqual(before);
  expect(before.slice(1, -1).map(({ status }) => status)).toEqual([404, 404, 404, 404, 404, 404]);
  expect((await get("client", `${path}/export`)).status).toBe(403);
  expect((await get("client", `${path}/export?at=1`)).status).toBe(404);
  expect((await refusal(as("client").diff("Tender"))).status).toBe(403);

  const approve = (token: string) =>
    server.call("POST", `${path}/milestones/Tender/approvals`, { token, body: { decision: "approve" } });
  expect((await approve((await server.makeToken("reader", "viewer")).token)).status).toBe(403);
  expect((await approve(tokens.client)).body.approvals).toMatchObject([
    { user: "client", role: "client", organization: "Firm", decision: "approve" },
  ]);
});

test("`at` takes a milestone's name, which no revision of its project may share", async () => {
  const { path, a, b, as, get } = await setUp("names");
  await server.commit(a, rename("Later").ops);
  for (const role of ["editor", "client"]) {
    expect((await get(role, `/v1/models/${a}/entities/${WALL}?at=Tender`)).body.attributes.Name).toBe("Tendered");
  }
  expect((await get("editor", `/v1/models/${a}/diff?from=Tender`)).body).toMatchObject({ from: 2, to: 3 });
  const name = (model: string, text: string) => server.call("PUT", `/v1/models/${model}/names/${text}`, { body: {} });
  expect((await name(a, "Tender")).body.code).toBe("exists");
  expect((await name(b, "Own")).status).toBe(200);
  expect((await refusal(as("manager").createMilestone({ name: "Own", state: "published" }))).detail).toContain(b);

  await server.importModel("newcomer", wallsFile());
  await name("newcomer", "Tender");
  const move = () => server.call("PATCH", "/v1/models/newcomer", { body: { project: "names" } });
  expect((await move()).body.code).toBe("exists");
  await server.call("DELETE", "/v1/models/newcomer/names/Tender");
  expect((await move()).status).toBe(200);
  expect((await get("editor", "/v1/models/newcomer/export?at=Tender")).status).toBe(404);
  expect((await get("client", "/v1/models/newcomer/export?at=Tender")).status).toBeOneOf([403, 404]);
  await server.call("PATCH", `/v1/models/${a}`, { body: { name: "names-z" } });
  const rows = (await get("editor", `${path}/tables/elements?at=Tender&format=csv`)).bytes.toString();
  expect([a, b, "Tendered", "names-z", "newcomer", "Later"].filter((text) => rows.includes(text))).toEqual([
    a,
    b,
    "Tendered",
  ]);
});

test("a pinned model can be archived, and neither deleted nor moved", async () => {
  const { a } = await setUp("kept");
  const patch = (body: object) => server.call("PATCH", `/v1/models/${a}`, { body });
  for (const project of ["elsewhere", null]) expect((await patch({ project })).body.code).toBe("pinned");
  expect((await patch({ project: "kept", archived: true })).status).toBe(200);
  expect((await server.call("DELETE", `/v1/models/${a}`)).body.detail).toContain('"Tender" pins');
});

test("a project is compared between two milestones, or one and now, in pages", async () => {
  const { path, a, b, as, get } = await setUp("compared");
  for (const model of [a, b]) for (const n of [1, 2]) await server.commit(model, rename("New", wallKey(n)).ops);
  await server.call("PATCH", `/v1/models/${b}`, { body: { name: "compared-y" } });
  await server.call("PUT", "/v1/models/compared-c?project=compared", { body: wallsFile() });
  await as("manager").createMilestone({ name: "Built", state: "published" });
  await server.commit(a, rename("Unpublished", wallKey(3)).ops);
  await server.call("PATCH", "/v1/models/compared-y", { body: { archived: true } });

  const { models, changes } = await as("client").diff("Tender", "Built");
  expect(models).toMatchObject([
    { model: a, from: 2, to: 4 },
    { model: "compared-y", formerName: b, from: 1, to: 3 },
    { model: "compared-c", from: null, to: 1 },
  ]);
  expect(changes.map(({ model, key }) => [model, key])).toEqual(
    [a, "compared-y"].flatMap((model) => [1, 2].map((n) => [model, wallKey(n)])),
  );
  for (const limit of [1, 2, 3]) {
    const paged = [];
    for (let after = ""; after !== undefined; ) {
      const { body } = await get("client", `${path}/diff?from=Tender&to=Built&limit=${limit}${after}`);
      expect(body.changes.length).toBeLessThanOrEqual(limit);
      paged.push(...body.changes);
      after = body.next && `&after=${body.next}`;
    }
    expect(paged).toEqual(changes);
  }
  expect((await get("client", `${path}/diff?from=Tender&to=Built&after=${models[0].id}.2-5-0`)).status).toBe(400);
  const { stdout } = await cli("milestone", "diff", "compared", "Built");
  expect(stdout).toContain(`${a}: 1 change from revision 4 to 5.\n  IfcWall "Unpublished"`);
  expect(stdout).toContain("compared-y: no longer included.");
});

test("a milestone exports the same bytes after edits, renames, a restart and a restore, for whoever asks", async () => {
  const own = await startServer({ workers: 1 });
  onTestFinished(() => own.stop());
  const { path, a, b, as, get, tokens } = await setUp("same", own);
  await own.call("PUT", `/v1/models/${a}/attachments/brief.txt`, { body: "First" });
  await as("manager").createMilestone({ name: "Handover", state: "published", comment: "交付" });
  const address = `${path}/export?at=Handover`;
  const unapproved = (await get("client", address)).bytes;
  const { approvals } = await as("client").reviewMilestone("Handover", { decision: "approve", comment: "Good" });
  const { bytes } = await get("client", address);
  expect(bytes).not.toEqual(unapproved);
  const received = await readPackage(bytes, LIMITS);
  expect(received).toMatchObject({ verified: true, findings: [], milestone: { name: "Handover", approvals } });
  expect(received.models.map(({ name, attachments }) => [name, attachments.length])).toEqual([
    [a, 1],
    [b, 0],
  ]);

  await own.commit(a, rename("Later").ops);
  await own.call("DELETE", `/v1/models/${a}/attachments/brief.txt`);
  await own.call("PATCH", `/v1/models/${a}`, { body: { name: "zeta" } });
  await own.call("PATCH", `/v1/models/${b}`, { body: { archived: true } });
  await own.call("PUT", `/v1/models/${a}?project=same`, { body: wallsFile(5) });
  await as("manager").createMilestone({ name: "Next", state: "published" });
  expect((await get("editor", address)).bytes).toEqual(bytes);
  await own.restart();
  const viaSdk = await exportProject({ server: own.url, token: tokens.manager, project: "same", at: "Handover" });
  expect(Buffer.from(viaSdk)).toEqual(bytes);

  const folder = scratchFolder();
  writeFileSync(join(folder, "backup"), (await own.call("GET", "/v1/backup")).bytes);
  const copy = new TestServer(join(folder, "data"));
  expect((await runCli(["restore", join(folder, "backup"), "--data", copy.data])).code).toBe(0);
  await copy.resume();
  onTestFinished(() => copy.pause());
  expect((await copy.call("GET", address, { token: tokens.client })).bytes).toEqual(bytes);
  expect((await copy.call("GET", `${path}/verify`)).body).toEqual({ ok: true, records: 4, fault: null });
  expect((await server.call("PUT", "/v1/models/received", { body: bytes })).body.package).toMatchObject({
    verified: true,
    models: [{ attachments: 1 }, { attachments: 0 }],
  });
});

test("verify names what was altered in a package, even under new checksums", async () => {
  const { a, b, as } = await setUp("checked");
  await as("client").reviewMilestone("Tender", { decision: "reject", comment: "No" });
  expect((await cli("milestone", "approve", "checked", "Tender")).stdout).toContain(
    "Rejected by client (client, Firm)",
  );
  const file = join(scratchFolder(), "tender.zip");
  expect((await cli("export", "--project", "checked", "--at", "Tender", "-o", file)).code).toBe(0);
  expect((await cli("verify", "--package", file, "--project", "checked")).stdout).toContain("agrees with the server");
  const entries = await openArchive(readFileSync(file), LIMITS);
  const original = Object.fromEntries(
    await Promise.all(entries.map(async ({ name, read }) => [name, (await read()).toString()])),
  );

  async function faultsAfter(alter: (manifest, files) => unknown, ...flags: string[]) {
    const { SHA256SUMS: _, ...files } = original;
    const manifest = JSON.parse(files["ifcsync-package.json"]);
    alter(manifest, files);
    files["ifcsync-package.json"] = JSON.stringify(manifest);
    files.SHA256SUMS = Object.keys(files)
      .map((name) => `${createHash("sha256").update(files[name]).digest("hex")}  ${name}\n`)
      .join("");
    writeFileSync(file, rawZip(...Object.keys(files).map((name) => ({ name, content: Buffer.from(files[name]) }))));
    const { code, stdout } = await cli("verify", "--package", file, "--json", ...flags);
    const { faults } = JSON.parse(stdout);
    expect(code).toBe(faults.length > 0 ? 1 : 0);
    return faults;
  }

  expect(await faultsAfter((manifest) => delete manifest.milestone)).toEqual([]);
  expect(await faultsAfter(({ milestone }) => Object.assign(milestone.approvals[0], { decision: "approve" }))).toEqual([
    'Approval 1 of the milestone "Tender", by "client", was altered or is out of place.',
  ]);
  expect(await faultsAfter(({ milestone }) => milestone.approvals.shift())).toEqual([
    expect.stringContaining("Approval 1 of"),
  ]);
  expect(await faultsAfter(({ milestone }) => Object.assign(milestone, { suitability: "A2" }))).toEqual([
    'The record of the milestone "Tender" was altered.',
  ]);
  expect(await faultsAfter(({ models }) => Object.assign(models[1].origin, { hash: "0".repeat(64) }))).toEqual([
    `${b}/${b}.ifc is not revision 1 of "${b}", which the milestone "Tender" pins.`,
  ]);
  const forge = ({ milestone: { approvals } }, files) => {
    files[`${a}/${a}.ifc`] = files[`${a}/${a}.ifc`].replace("Tendered", "Cheaper");
    approvals[1].user = "owner";
    approvals[1].hash = approvalHash(approvals[0].hash, approvals[1]);
  };
  expect(await faultsAfter(forge, "--project", "checked")).toEqual([
    `${a}/${a}.ifc, or one of its attachments, differs from the server's.`,
    `Approval 2, by "owner", is not the server's.`,
  ]);
});

test("verify names a pin whose revision has another hash, or is gone", async () => {
  const { path, a, b, tender } = await setUp("rewritten");
  const made = await cli("milestone", "create", "rewritten", "Draft", "--state", "shared", "--suitability", "S2");
  expect(made.stdout).toContain(`${a}: revision 2, hash ${tender.hashes[a]}`);
  expect((await cli("milestone", "list", "rewritten")).stdout).toMatch(/Draft +shared +S2.*\nTender +published +A1/);
  expect((await server.call("GET", `${path}/verify`)).body.ok).toBe(true);
  const pins = {
    [tender.modelIds[a]]: { name: a, revision: 1, hash: tender.hashes[a] },
    [tender.modelIds[b]]: { name: b, revision: 2, hash: tender.hashes[b] },
  };
  await server.store.projects.record("rewritten", "manager", () => ({
    kind: "milestone-created",
    milestone: { name: "Lost", state: "shared", pins },
  }));
  const { ok, fault } = (await server.call("GET", `${path}/verify`)).body;
  expect(ok).toBe(false);
  expect(fault).toContain(`"Lost" pins revision 1 of "${a}". That revision now has another hash.`);
  expect(fault).toContain(`"Lost" pins revision 2 of "${b}".`);
  expect(fault).not.toContain("Tender");
});

test("on NATS, two nodes share milestones, chain rival approvals and export the same bytes", async () => {
  const nats = await natsForTest();
  const nodes = await Promise.all([startNode(nats), startNode(nats)]);
  const { path, a, tokens } = await setUp("nodes", nodes[0]);
  const onBoth = (method: string, address: string, options: object) =>
    Promise.all(nodes.map((node) => node.call(method, address, options)));
  const rivals = await onBoth("POST", `${path}/milestones`, { body: { name: "Rival", state: "shared" } });
  expect(rivals.map(({ status }) => status).sort()).toEqual([201, 409]);
  await onBoth("POST", `${path}/milestones/Tender/approvals`, { token: tokens.client, body: { decision: "approve" } });
  const { bytes } = await nodes[0].call("GET", `${path}/export?at=Tender`);
  await nodes[1].commit(a, rename("Later").ops);
  expect((await nodes[1].call("GET", `${path}/export?at=Tender`, { token: tokens.client })).bytes).toEqual(bytes);
  const { findings, milestone } = await readPackage(bytes, LIMITS);
  expect([findings, milestone.approvals.length]).toEqual([[], 2]);
  expect((await nodes[1].call("GET", `${path}/verify`)).body.ok).toBe(true);
});
