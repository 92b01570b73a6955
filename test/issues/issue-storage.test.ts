import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { runCli, scratchFolder } from "../support/cli.ts";
import { startNats } from "../support/nats.ts";
import { startServer } from "../support/server.ts";
import { wallsFile } from "../support/store.ts";

const P = "/v1/projects/quay";
const PNG = Buffer.from("89504e470d0a1a0a3c7363726970743e", "hex");

async function serverWithIssue() {
  const server = await startServer();
  onTestFinished(() => server.stop());
  await server.call("PUT", "/v1/models/arc?project=quay", { body: wallsFile() });
  const { id } = (await server.call("POST", `${P}/issues`, { body: { title: "Door" } })).body;
  await server.call("POST", `${P}/issues/${id}/comments`, {
    body: { text: "See", pictures: [PNG.toString("base64")] },
  });
  const read = async (node) => (await node.call("GET", `${P}/issues/${id}`)).body;
  const backUp = (file) =>
    runCli(["backup", file], { env: { IFCSYNC_SERVER: server.url, IFCSYNC_TOKEN: server.token } });
  return { server, id, read, backUp, hash: (await read(server)).comments[0].pictures[0].hash };
}

test("an issue and its picture go through a backup onto NATS, where two nodes change it at once", async () => {
  const { server, id, read, backUp, hash } = await serverWithIssue();
  const nats = await startNats();
  const nodes = [];
  onTestFinished(async () => {
    for (const node of nodes) await node.stop();
    await nats.stop();
  });
  const backup = join(scratchFolder(), "backup");
  expect(await backUp(backup)).toMatchObject({ code: 0 });
  expect(await runCli(["restore", backup, "--nats", nats.url])).toMatchObject({ code: 0 });
  nodes.push(await startServer({ nats: nats.url }), await startServer({ nats: nats.url }));
  expect(await read(nodes[0])).toEqual(await read(server));
  const picture = await fetch(`${nodes[1].url}${P}/issues/${id}/pictures/${hash}`, {
    headers: { authorization: `Bearer ${nodes[1].token}` },
  });
  expect(Buffer.from(await picture.arrayBuffer())).toEqual(PNG);

  const changes = [{ priority: "High" }, { title: "Fire door" }];
  await Promise.all(changes.map((body, at) => nodes[at].call("PATCH", `${P}/issues/${id}`, { body })));
  for (const node of nodes) expect(await read(node)).toMatchObject({ priority: "High", title: "Fire door" });
  expect((await nodes[0].call("GET", `${P}/verify`)).body.ok).toBe(true);
});

test("a picture that is lost fails the verification and the backup", async () => {
  const { server, backUp, hash } = await serverWithIssue();
  const streams = join(server.data, "streams");
  rmSync(
    join(
      streams,
      readdirSync(streams).find((name) => name.startsWith("project-")),
      hash,
    ),
  );
  expect((await server.call("GET", `${P}/verify`)).body).toMatchObject({
    ok: false,
    fault: expect.stringContaining(hash),
  });
  const { code, stderr } = await backUp(join(scratchFolder(), "backup"));
  expect([code === 0, stderr]).toEqual([false, expect.stringContaining(hash)]);
});
