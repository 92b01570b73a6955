import { Ajv2020 } from "ajv/dist/2020.js";
import { beforeAll, describe, expect, test } from "vitest";
import { addressPolicy } from "#addresses";
import { EVENT_SCHEMA } from "../support/events.ts";
import { natsServerPath, startNats } from "../support/nats.ts";
import { eventually, startReceiver, subscribe } from "../support/receiver.ts";
import { startServer, type TestServer } from "../support/server.ts";
import { rename, WALL, wallKey, wallsFile } from "../support/store.ts";

const STEPS = ["created", "proposed", "approved", "rejected", "merged", "closed"].map((step) => `branch.${step}`);
const EVENTS = [...STEPS, "branch.commit", "branch.updated"];
const isStepEvent = new Ajv2020().compile(EVENT_SCHEMA.$defs.BranchStepEvent);

/** Without repeats, which a restart may bring. */
const heard = ({ calls }, types = EVENTS) =>
  [...new Map(calls.filter(({ answer }) => answer === 204).map((call) => [call.id, call])).values()]
    .filter(({ type }) => types.includes(type))
    .map(({ type, data }) => [type, data.branch, data.revision].filter(Boolean).join(" "));

describe.each(natsServerPath() ? ["Level", "NATS"] : ["Level"])("on %s", (kind) => {
  let server: TestServer;
  beforeAll(async () => {
    const nats = kind === "NATS" ? await startNats() : undefined;
    const delivery = { retryMs: Array(1000).fill(50) };
    server = await startServer({ nats: nats?.url, webhookAddresses: addressPolicy(true), delivery });
    return async () => {
      await server.stop();
      await nats?.stop();
    };
  });

  async function ok(method: string, path: string, body?: unknown, token?: string) {
    const answer = await server.call(method, `/v1${path}`, { body, token });
    expect(answer.status, answer.bytes.toString()).toBeLessThan(300);
    return answer.body;
  }
  const edit = (model: string, branch: string, name: string, wall = WALL) =>
    ok("POST", `/models/${model}/commits?branch=${branch}`, rename(name, wall));

  test("each step of a review is sent to those who ask for it, and is in the activity and the audit trail", async () => {
    await ok("PUT", "/models/m?project=p&source=architect", wallsFile());
    const { token } = await server.makeToken("reviewer");
    const onModel = await subscribe(server, "m", { filter: { events: EVENTS } }, 500);
    const narrow = await subscribe(server, "m", { filter: { events: ["branch.commit"], where: "IfcWall, Name=two" } });
    const [onProject, plain] = [await startReceiver(), await startReceiver()];
    await ok("POST", "/projects/p/webhooks", { url: onProject.url, filter: { events: EVENTS } });
    await ok("POST", "/projects/p/webhooks", { url: plain.url });

    await ok("POST", "/models/m/branches", { name: "b" });
    await edit("m", "b", "one");
    await edit("m", "b", "two", wallKey(2));
    await edit("m", "main", "three", wallKey(3));
    await ok("POST", "/models/m/branches/b/update", {});
    await ok("POST", "/models/m/branches/b/approvals", { decision: "reject", comment: "Not yet" }, token);
    await ok("POST", "/models/m/branches/b/approvals", { decision: "approve" }, token);
    await ok("POST", "/models/m/branches/b/merge", {});
    const file = Buffer.from(wallsFile().toString().replace("'Project'", "'Harbour'"));
    await ok("POST", "/models/m/pushes?source=architect&propose=week", file);
    await ok("DELETE", "/models/m/branches/week");
    await eventually(async () => expect((await server.call("GET", onModel.path)).body.state).toBe("retrying"));
    await server.restart();
    onModel.answer = 204;

    const steps = ["created b 1", "rejected b 4", "approved b 4", "merged b 3", "proposed week 3", "closed week"];
    const commits = ["commit b 2", "commit b 3", "commit week 4", "updated b 4"];
    for (const receiver of [onModel, onProject]) {
      await eventually(() => {
        expect(heard(receiver, STEPS)).toEqual(steps.map((step) => `branch.${step}`));
        expect(heard(receiver, EVENTS.slice(-2)).sort()).toEqual(commits.map((commit) => `branch.${commit}`));
      });
      for (const { type, body } of receiver.calls) expect(isStepEvent(JSON.parse(body))).toBe(STEPS.includes(type));
    }
    onModel.accepted();
    expect(onProject.calls.find(({ type }) => type === "branch.rejected").data).toMatchObject({
      project: "p",
      model: "m",
      user: "reviewer",
      message: "Not yet",
    });
    await eventually(() => expect(heard(narrow)).toEqual(["branch.commit b 3"]));

    await ok("PUT", "/projects/p/members/last", { role: "viewer" });
    await eventually(() =>
      expect(heard(plain, ["commit", "member.set"])).toEqual(["commit 2", "commit 3", "member.set"]),
    );
    expect(heard(plain)).toEqual([]);

    const { activity } = await ok("GET", "/projects/p/activity");
    const told = activity.filter(({ kind }) => STEPS.includes(kind)).map(({ detail }) => detail);
    expect(told.reverse()).toEqual([
      'Made the branch "b" of "m" from revision 1.',
      'Rejected the branch "b" of "m" at its revision 4.',
      'Approved the branch "b" of "m" at its revision 4.',
      'Merged the branch "b" of "m" as revision 3.',
      'Proposed a file as the branch "week" of "m".',
      'Closed the branch "week" of "m".',
    ]);
    const { events } = await ok("GET", "/models/m/audit");
    expect(events.filter(({ act }) => act.startsWith("branch-")).map(({ detail }) => detail)).toEqual(told);
  });

  test("a webhook that asks for branches later hears only what follows, and `after: 0` hears it all", async () => {
    await ok("PUT", "/models/n", wallsFile());
    const late = await subscribe(server, "n");
    for (const name of ["open", "closed"]) {
      await ok("POST", "/models/n/branches", { name });
      await edit("n", name, "early");
    }
    await ok("DELETE", "/models/n/branches/closed");
    await ok("PATCH", late.path.slice(3), { filter: { events: EVENTS } });
    const all = await subscribe(server, "n", { filter: { events: EVENTS }, after: 0 });
    await edit("n", "open", "late");
    await ok("DELETE", "/models/n/branches/open");
    await eventually(() => expect(heard(all)).toHaveLength(7));
    await eventually(() => expect(heard(late).sort()).toEqual(["branch.closed open", "branch.commit open 3"]));
    await eventually(async () => {
      const { attempts } = await ok("GET", `${late.path.slice(3)}/attempts`);
      expect(attempts.find(({ revision }) => revision === 3)).toMatchObject({ branch: "open", ok: true });
    });
  });
});
