import { randomBytes } from "node:crypto";
import { expect, onTestFinished, test, vi } from "vitest";
import { join, natsForTest, rename, startNode } from "../support/nodes.ts";
import { startServer } from "../support/server.ts";
import { WALL, wallsFile } from "../support/store.ts";

const soon = (check: () => unknown) => vi.waitFor(check, { timeout: 60_000, interval: 50 });

async function startNodes(url: string, count: number) {
  const nodes = [];
  while (nodes.length < count) {
    const node = await startServer({ nats: url, only: "sync" });
    onTestFinished(() => node.stop());
    nodes.push(node);
  }
  return nodes;
}

test("models that are all imported through one node and asked for through all are each held once", async () => {
  const nodes = await startNodes((await natsForTest()).url, 3);
  const names = Array.from({ length: 30 }, (_, at) => `m${at}`);
  for (const name of names) await nodes[0].importModel(name, wallsFile());
  for (const name of names) {
    const answers = await Promise.all(nodes.map((node, at) => node.commit(name, rename(WALL, `By ${at}`))));
    expect(answers.map(({ body }) => body.revision).sort()).toEqual([2, 3, 4]);
  }
  const shares = () => nodes.map(({ store }) => store.loadedModels);
  await soon(() => expect(shares().reduce((sum, share) => sum + share)).toBe(30));
  // A fair share is ten. One of three is outside these bounds in about one run of 50,000.
  expect(shares().every((share) => share >= 1 && share <= 24)).toBe(true);
});

test("a file larger than a NATS message goes to the owner and back", async () => {
  const nodes = await startNodes((await natsForTest()).url, 2);
  await nodes[0].importModel("m", wallsFile());
  for (const [at, node] of nodes.entries()) {
    const bytes = randomBytes(3_000_000);
    const path = `/v1/models/m/attachments/scan-${at}.bin`;
    expect((await node.call("PUT", path, { body: bytes })).status).toBe(201);
    expect((await node.call("GET", path)).bytes.equals(bytes)).toBe(true);
  }
  expect(await nodes[0].exportModel("m")).toEqual(await nodes[1].exportModel("m"));
});

test("a viewer on another node goes on hearing commits after its node missed a batch in a short outage", async () => {
  const nodes = await startNodes((await natsForTest()).url, 2);
  await nodes[0].importModel("example", wallsFile());
  await nodes[0].entity("example", WALL);
  await soon(() => expect(nodes.map(({ store }) => store.loadedModels).sort()).toEqual([0, 1]));
  const [other, owner] = nodes.toSorted((a, b) => a.store.loadedModels - b.store.loadedModels);
  const viewer = await join(other.url);
  await viewer.load(WALL);

  // The owner's batch is refused, and its notice that it has ended the link is lost.
  const { connection } = owner.node.nats;
  const [request, publish] = [connection.request.bind(connection), connection.publish.bind(connection)];
  const isCall = (subject) => subject.startsWith("ifcsync.calls.");
  const requests = vi
    .spyOn(connection, "request")
    .mockImplementation((subject, ...rest) =>
      isCall(subject) ? Promise.reject(new Error("lost")) : request(subject, ...rest),
    );
  const notices = vi
    .spyOn(connection, "publish")
    .mockImplementation((subject, ...rest) => (subject.endsWith(".end") ? undefined : publish(subject, ...rest)));
  await owner.commit("example", rename(WALL, "Missed"));
  await soon(() => expect(notices.mock.calls.some(([subject]) => subject.endsWith(".end"))).toBe(true));
  requests.mockRestore();
  notices.mockRestore();
  await soon(() => expect(viewer.get(WALL).attributes.Name).toBe("Missed"));
});

test.each(["SIGKILL", "SIGSTOP"] as const)(
  "when the owner gets %s, another takes over with nothing lost or doubled",
  async (signal) => {
    const nats = await natsForTest();
    const owner = await startNode(nats, "--only", "sync");
    const [{ key }] = await owner.entities("example", "IfcWall");
    const [other] = await startNodes(nats.url, 1);
    // It knows of the owner's lease once it forwards, and then holds nothing itself.
    await soon(async () => {
      await other.entity("example", key);
      expect(other.store.loadedModels).toBe(0);
    });
    const client = await join(other.url);
    const heard = [];
    client.on("commit", ({ revision }) => heard.push(revision));

    const numbers = Array.from({ length: 40 }, (_, at) => at);
    const overSocket = numbers.map((at) => client.commit([{ op: "set", id: key, attribute: "Tag", value: `${at}` }]));
    const overHttp = numbers.map((at) => other.commit("example", rename(key, `${at}`)));
    await overSocket[0];
    void owner.cli.stop(signal);
    const last = other.commit("example", rename(key, "Last"));
    const commits = [
      ...(await Promise.all(overSocket)),
      ...(await Promise.all([...overHttp, last])).map(({ body }) => body),
    ];
    const revisions = Array.from({ length: 81 }, (_, at) => at + 2);
    expect(commits.map(({ revision }) => revision).sort((a, b) => a - b)).toEqual(revisions);
    await soon(() => expect(heard).toEqual(revisions));
    expect(other.store.loadedModels).toBe(1);

    if (signal === "SIGKILL") return;
    // What it had taken and not yet written must not land again.
    void owner.cli.stop("SIGCONT");
    await soon(async () =>
      expect((await owner.commit("example", rename(key, "Back"), { id: "back" })).body.revision).toBe(83),
    );
    expect((await other.call("GET", "/v1/models/example/verify")).body).toMatchObject({ ok: true });
  },
);
