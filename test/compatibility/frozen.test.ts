import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { addressPolicy } from "#addresses";
import { connect } from "#client";
import { Node } from "../../packages/cli/src/serving/node.ts";
import { runCli, scratchFolder } from "../support/cli.ts";
import { A, B, C, LONE } from "../support/models/small-model.ts";
import { natsServerPath, startNats } from "../support/nats.ts";
import { eventually, startReceiver } from "../support/receiver.ts";
import { TestServer } from "../support/server.ts";
import { AUDIT, answerTo, FROZEN, frozenVersions } from "./frozen.ts";
import { expectDocument, expectPeopleGetIn, expectProjectGoesOn } from "./project-checks.ts";
import { HOUSE as M, set } from "./site/site.ts";

describe.each(frozenVersions())("what version %s stored", (version) => {
  const folder = join(FROZEN, version);
  const facts = JSON.parse(readFileSync(join(folder, "facts.json"), "utf8"));
  const { revision, tokens } = facts;
  // A corrected result: 0.1.0 listed an attachment's relationship in a diff, and not the wall that it concerns.
  if (version === "0.1.0") {
    const diff = facts.answers[`${M}/diff?from=1`];
    diff.changes = diff.changes.filter(({ type }) => type !== "IfcRelAssociatesDocument");
    const wall = diff.changes.find(({ key }) => key === A);
    wall.fields.push({ path: ["documents"], added: ["note.txt"], removed: [] });
    wall.summary.push('documents gained "note.txt"');
  }

  async function expectSameAnswers(server: TestServer) {
    for (const [path, answer] of Object.entries(facts.answers))
      expect(await answerTo(server, path), path).toMatchObject(answer);
    expect((await answerTo(server, AUDIT)).events.slice(0, facts.audit.length)).toMatchObject(facts.audit);
    expect(await answerTo(server, "/v1/audit/verify")).toMatchObject({ ok: true });
    expect(await answerTo(server, `${M}/verify?head=${facts.hash}`)).toMatchObject({ ok: true, revision });
    expect((await server.call("POST", `${M}/rebuild`)).body).toMatchObject({ matched: true, revision });
  }

  async function expectStillInForce(server: TestServer) {
    const status = async (ops, token?) => (await server.commit("house", ops, { token })).status;
    expect(await status(set(B, "Name", "B2"), tokens.revoked)).toBe(401);
    expect(await status(set(B, "Name", "B2"), tokens.viewer)).toBe(403);
    expect(await status(set(LONE, "Name", "Locked"))).toBe(423);
    expect((await server.commit("house", set(B, "Name", null))).body.findings).toMatchObject([{ kind: "ids" }]);
    expect((await server.commit("house", set(A, "Name", "Stale"), { base: 1 })).status).toBe(409);
    const retried = await server.call("POST", `${M}/commits`, { body: facts.retry, token: tokens.editor });
    expect(retried.body.revision).toBe(2);
    expect((await answerTo(server, `${M}/rules`)).sets).toContainEqual(
      expect.objectContaining({ name: "psets", enabled: false }),
    );
  }

  async function expectWorkGoesOn(server: TestServer) {
    const client = await connect({ server: server.url, model: "house", token: tokens.editor });
    onTestFinished(() => client.close());
    await client.load(A);
    await client.editText(A, "Description", { index: 4, delete: 1, insert: "-" });
    // Any base but the file that this source pushed last would make it a clash.
    await client.push(Buffer.from(facts.file.replace("'Pushed'", "'Again'")), { source: "architect" });
    const warned = await client.set(B, "PredefinedType", "USERDEFINED");
    expect(warned.findings.added).toContainEqual(expect.objectContaining({ rule: "IfcWall.CorrectPredefinedType" }));
    client.close();

    const receiver = Object.assign(await startReceiver(), { secret: facts.webhook.secret });
    await server.call("PATCH", `${M}/webhooks/${facts.webhook.id}`, { body: { url: receiver.url, paused: false } });
    await eventually(() => expect(receiver.accepted()).toEqual([0, 1, 2, 3].map((n) => revision + n)));

    await server.restart();
    expect((await server.entity("house", A)).attributes.Description).toBe("Load-bearing wall");
    expect((await server.entity("house", C)).attributes.Name).toBe("Again");
  }

  async function expectWhole(from: "folder" | "backup", data: string, nats?: string) {
    // Sessions and links expire, so the clock goes on from the moment of freezing.
    if (facts.time) vi.useFakeTimers({ toFake: ["Date"], now: new Date(facts.time), shouldAdvanceTime: true });
    onTestFinished(() => void vi.useRealTimers());
    const server = new TestServer(data, { nats, webhookAddresses: addressPolicy(true) });
    onTestFinished(() => server.pause());
    await server.resume();
    await expectSameAnswers(server);
    await expectStillInForce(server);
    if (version !== "0.1.0") {
      await expectDocument(server, from);
      await expectPeopleGetIn(server, facts);
      await expectProjectGoesOn(server, facts);
    }
    await expectWorkGoesOn(server);
  }

  async function restore(...target: string[]) {
    const { code, stderr } = await runCli(["restore", join(folder, "site.backup"), ...target]);
    expect(code, stderr).toBe(0);
  }

  test("the data folder opens whole, from its snapshot and the commits after it", async () => {
    const data = scratchFolder();
    cpSync(join(folder, "data"), data, { recursive: true });
    const node = await Node.open({ data });
    const { snapshot } = await node.store.model("house").finally(() => node.stop());
    expect(snapshot.revision).toBe(facts.snapshotRevision);
    await expectWhole("folder", data);
  });

  test("the backup restores whole into a folder", async () => {
    const data = scratchFolder();
    await restore("--data", data);
    await expectWhole("backup", data);
  });

  test.skipIf(!natsServerPath())("the backup restores whole onto NATS", async () => {
    const nats = await startNats();
    onTestFinished(() => nats.stop());
    await restore("--nats", nats.url);
    await expectWhole("backup", scratchFolder(), nats.url);
  });
});
