import { expect, test } from "vitest";
import { runCli, scratchFolder } from "../support/cli.ts";
import { natsServerPath } from "../support/nats.ts";
import { metric, natsForTest, spawnNode, startNode, whenReady } from "../support/nodes.ts";
import { eventually, subscribe } from "../support/receiver.ts";
import { rename, WALL, wallKey, wallsFile } from "../support/store.ts";

const ALLOW = "--allow-private-webhooks";
const QUICK_RETRIES = [ALLOW, "--webhook-retries", Array(2000).fill("150ms").join()];
const QUICK = [...QUICK_RETRIES, "--webhook-lease", "1s"];
const FILTER = { filter: { globalIds: [WALL] } };

/** Commits once to the wall that is watched and once to another, and returns the revision of the first. */
async function edit(server): Promise<number> {
  const commit = (id) => server.call("POST", "/v1/models/m/commits", { body: rename(`Wall ${Math.random()}`, id) });
  const [watched, other] = [await commit(WALL), await commit(wallKey(2))];
  expect([watched.body.revision + 1, other.body.revision]).toEqual([other.body.revision, expect.any(Number)]);
  return watched.body.revision;
}

for (const log of ["Level", "NATS"]) {
  test.skipIf(log === "NATS" && !natsServerPath())(
    `on ${log}, every matching commit arrives in order through 403, 500, a hang, a drop and kill -9`,
    { timeout: 300_000 },
    async () => {
      const nats = log === "NATS" ? await natsForTest() : undefined;
      const where = nats ? ["--nats", nats.url, "--only", "webhooks"] : ["--data", scratchFolder()];
      const start = () => whenReady(spawnNode([...where, ...QUICK, "--webhook-timeout", "500ms"]));
      let [service, sync] = await Promise.all([start(), nats && startNode(nats, "--only", "sync", ALLOW)]);
      const api = () => sync ?? service;
      await api().importModel("m", wallsFile());
      const receiver = await subscribe(api(), "m", FILTER, 403);
      const attempts = async () => (await api().call("GET", `${receiver.path}/attempts`)).body.attempts;

      const matching = [];
      const stages = [
        [403, { status: 403 }],
        [500, { status: 500 }],
        ["hang", { status: null, error: expect.stringMatching(/timed out/i) }],
        ["drop", { status: null, error: expect.stringMatching(/hang up|ECONNRESET/) }],
      ] as const;
      for (const [answer, shown] of stages) {
        receiver.answer = answer;
        matching.push(await edit(api()));
        await eventually(() => expect(receiver.calls.at(-1)?.answer).toBe(answer));
        await eventually(async () => expect(await attempts()).toContainEqual(expect.objectContaining(shown)));
        matching.push(await edit(api()));
        expect(await service.cli.stop("SIGKILL")).toBe("SIGKILL");
        if (sync) matching.push(await edit(sync));
        service = await start();
      }
      receiver.answer = 204;
      // On a busy machine an answer can come too late, and its event again.
      await eventually(() => expect([...new Set(receiver.accepted())]).toEqual(matching));

      const tries = receiver.calls.filter(({ data }) => data.revision === matching[0]);
      expect([...new Set(tries.map(({ answer }) => answer))]).toEqual([403, 500, "hang", "drop", 204]);
      expect(new Set(tries.map(({ id, body }) => id + body)).size).toBe(1);
      expect(new Set(tries.map(({ headers }) => headers["webhook-signature"])).size).toBeGreaterThan(1);
      expect(receiver.calls.slice(0, tries.length)).toEqual(tries);
      await eventually(async () =>
        expect((await api().call("GET", receiver.path)).body.delivered).toBe(matching.at(-1) + 1),
      );
      // The earlier failures may have made room for later ones.
      expect((await attempts()).map(({ status }) => status)).toEqual(expect.arrayContaining([null, 204]));
    },
  );
}

test.skipIf(!natsServerPath())(
  "of two webhook processes one delivers, and the other takes over when it freezes or dies",
  { timeout: 300_000 },
  async () => {
    const nats = await natsForTest();
    // Long enough that a busy machine does not pass for a frozen process.
    const start = () => startNode(nats, "--only", "webhooks", ...QUICK_RETRIES, "--webhook-lease", "8s");
    const [sync, ...services] = await Promise.all([startNode(nats, "--only", "sync", ALLOW), start(), start()]);
    await sync.importModel("m", wallsFile());
    const receiver = await subscribe(sync, "m", FILTER);
    const matching = [];
    const editAndAwait = async () => {
      for (let i = 0; i < 3; i++) matching.push(await edit(sync));
      await eventually(async () =>
        expect((await sync.call("GET", receiver.path)).body.delivered).toBe(matching.at(-1) + 1),
      );
      // No repeats either: the position was saved before each failure, and only one process sends.
      expect(receiver.accepted()).toEqual(matching);
    };
    const sent = async (node) => (await metric(node, 'ifcsync_webhook_attempts_total{result="delivered"}')) ?? 0;

    await editAndAwait();
    const [first, second] = (await sent(services[0])) > 0 ? services : services.toReversed();
    expect([await sent(first), await sent(second)]).toEqual([3, 0]);

    void first.cli.stop("SIGSTOP");
    await editAndAwait();
    void first.cli.stop("SIGCONT");
    await first.cli.printed(/another process took over/);
    await editAndAwait();
    expect([await sent(first), await sent(second)]).toEqual([3, 6]);

    await second.cli.stop("SIGKILL");
    await editAndAwait();
    expect(await sent(first)).toBe(6);
    expect(await first.cli.stop()).toBe(0);
  },
);

test("a retry schedule that is not a list of durations is refused", async () => {
  const { code, stderr } = await runCli(["serve", "--webhook-retries", "5s,soon"], { cwd: scratchFolder() });
  expect([code, stderr]).toEqual([2, expect.stringContaining("from 10ms to 30d")]);
});
