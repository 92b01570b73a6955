import { afterEach, describe, expect, it, vi } from "vitest";
import { historyRows, MAX_UNSAVED_TEXT, PHRASE_PAUSE_MS, RUN_PAUSE_MS } from "#protocol";
import { runCli } from "../support/cli.ts";
import { refusal, settle, useTeam } from "../support/clients.ts";
import { StockClient } from "../support/stock-client.ts";

const team = useTeam();
const pair = () => Promise.all([team.join("ana"), team.join("bo")]);
const shown = (client) => client.get(team.wall).attributes.Description;
const saved = async () => (await team.entity(team.wall)).attributes.Description;
const unsaved = (client) => client.peers.flatMap(({ user, typing }) => (typing ? `${user}: ${typing.text}` : []));
const log = async (client) => (await client.log({ after: 1, limit: 1000 })).commits;
const type = (client, text, index = shown(client)?.length ?? 0) =>
  [...text].map((insert, at) => client.editText(team.wall, "Description", { index: index + at, insert }));
/** Each is typed and lands before the next. */
async function phrases(...steps) {
  for (const [client, text, index] of steps) {
    await client.settled();
    await type(client, text, index).at(-1);
  }
}
const fakeTime = () => vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "Date"] });

afterEach(() => void vi.useRealTimers());

describe("phrases", () => {
  it("makes 40 commits of 600 characters at five a second, which are one row and one undo", async () => {
    const ana = await team.join("ana");
    const text = "Damp near the sill. ".repeat(30);
    fakeTime();
    for (const letter of text) {
      type(ana, letter);
      vi.advanceTimersByTime(200);
    }
    vi.useRealTimers();
    await ana.settled();
    const commits = await log(ana);
    expect([await saved(), commits.length]).toEqual([text, 40]);
    expect(historyRows(commits).map(({ commit }) => commit.changes[0].fields)).toEqual([
      [{ path: ["Description"], before: null, after: text }],
    ]);
    await ana.undo();
    expect([await saved(), ana.canUndo, await team.revision()]).toEqual([null, false, 42]);
  });

  it("ends a phrase at a pause, and a run at a long pause, a jump of the caret or endTyping", async () => {
    const ana = await team.join("ana");
    fakeTime();
    for (const [word, pause] of [
      ["a", PHRASE_PAUSE_MS],
      ["b", RUN_PAUSE_MS + 1],
    ] as const) {
      type(ana, word);
      vi.advanceTimersByTime(pause);
    }
    type(ana, "c");
    ana.endTyping();
    type(ana, "d");
    type(ana, "e", 0);
    vi.useRealTimers();
    await ana.settled();
    expect(historyRows(await log(ana)).map(({ parts }) => parts.length)).toEqual([2, 1, 1, 1]);
  });

  it("sends at once what is awaited, what another edit follows, and what is open at close", async () => {
    const ana = await team.join("ana");
    const commitsSent = () => ana.line.ops.length;
    const [key] = type(ana, "a");
    const caught = key.catch(() => {});
    expect(commitsSent()).toBe(0);
    const waiting = (async () => await caught)();
    await null;
    expect(commitsSent()).toBe(1);
    await waiting;
    type(ana, "b");
    ana.set(team.wall, "Tag", "T");
    expect(commitsSent()).toBe(3);
    await ana.settled();
    type(ana, "c");
    ana.close();
    expect(commitsSent()).toBe(4);
  });

  it("stores each keystroke of an open phrase, so that the next client lands it once", async () => {
    const kept = [];
    const ana = await team.join("ana", { storage: { keep: (each) => kept.push(structuredClone(each)), forget() {} } });
    ana.disconnect();
    type(ana, "Dampp");
    ana.editText(team.wall, "Description", { index: 4, delete: 1 });
    ana.close();
    await (await team.join("ana", { resume: kept })).settled();
    expect([await saved(), await team.revision()]).toEqual(["Damp", 2]);
  });

  it("keeps a phrase open while a colleague's commits land in its text", async () => {
    const [ana, bo] = await pair();
    await bo.set(team.wall, "Description", "|");
    await ana.settled();
    for (const [at, letter] of [..."the wall"].entries()) {
      type(ana, letter);
      await phrases([bo, "the door"[at], at]);
      await vi.waitFor(() => expect(ana.revision).toBe(bo.revision), { interval: 2 });
    }
    await settle(ana, bo);
    expect(await saved()).toBe("the door|the wall");
    expect(ana.line.ops.length).toBeLessThan(3);
  });
});

describe("unsaved text", () => {
  it("shows until its phrase has landed, never goes back, and goes with its typist", async () => {
    const [ana, bo] = await pair();
    const seen = [];
    const look = () => seen.push(bo.peers[0]?.typing?.text ?? shown(bo));
    type(ana, "Damp");
    await expect.poll(() => unsaved(bo)).toEqual(["ana: Damp"]);
    expect(await team.revision()).toBe(1);
    const ends = [bo.on("presence", look), bo.on("commit", look)];
    ana.endTyping();
    await expect.poll(() => unsaved(bo)).toEqual([]);
    expect(new Set(seen)).toEqual(new Set(["Damp"]));
    for (const end of ends) end();
    type(ana, "!");
    await expect.poll(() => unsaved(bo)).toEqual(["ana: Damp!"]);
    ana.close();
    await expect.poll(() => bo.peers).toEqual([]);
  });

  it("is not shown where its commit would be refused, or past the limit", async () => {
    const [ana, bo] = await pair();
    const vic = await team.join("vic", { role: "viewer" });
    await bo.lock(team.wall);
    const errors = [ana, vic].map((client) => type(client, "No").at(-1));
    expect((await Promise.all(errors.map(refusal))).map(({ code, edit }) => [code, edit.ops[0].value])).toEqual([
      ["locked", "No"],
      ["forbidden", "No"],
    ]);
    expect([ana, vic].map(({ line }) => line.sent.some(({ typing }) => typing?.text))).toEqual([true, true]);
    await bo.unlock(team.wall);
    await ana.editText(team.wall, "Description", { index: 0, insert: "x".repeat(MAX_UNSAVED_TEXT + 1) });
    ana.editText(team.wall, "Description", { index: 0, delete: MAX_UNSAVED_TEXT + 1, insert: "Yes" });
    await expect.poll(() => unsaved(bo)).toEqual(["ana: Yes"]);
    const relayed = bo.line.received.flatMap(({ peers = [] }) => peers.flatMap(({ typing }) => typing?.text ?? []));
    expect(relayed).toEqual(["Yes"]);
  });
});

describe("a run with a colleague's typing between its phrases", () => {
  async function interleaved() {
    const [ana, bo] = await pair();
    await phrases([ana, "the wall"], [bo, "the door ", 0], [ana, " is"], [bo, "and ", 9], [ana, " damp"]);
    expect(await saved()).toBe("the door and the wall is damp");
    return [ana, bo];
  }

  it("is one row and one undo", async () => {
    const [ana] = await interleaved();
    expect(historyRows(await log(ana)).map(({ parts }) => parts.map(({ revision }) => revision))).toEqual([
      [3, 5],
      [2, 4, 6],
    ]);
    await ana.undo();
    expect([await saved(), ana.canUndo]).toEqual(["the door and ", false]);
    expect((await refusal(ana.revert(6, { run: true }))).code).toBe("nothing-to-revert");
  });

  it("is one revert, by any of its revisions, while a revert of one revision conflicts as ever", async () => {
    const [, bo] = await interleaved();
    expect((await refusal(bo.revert(4))).code).toBe("conflict");
    expect((await bo.revert(4, { run: true })).note).toEqual({ reverts: 6, revertsFrom: 2 });
    expect(await saved()).toBe("the door and ");
    expect((await refusal(bo.revert(2, { run: true }))).code).toBe("nothing-to-revert");
    await bo.undo();
    expect(await saved()).toBe("the door and the wall is damp");
  });

  it("is one row and one revert on the command line, also with a phrase that changed nothing", async () => {
    const [ana] = await interleaved();
    type(ana, "x");
    await ana.editText(team.wall, "Description", { index: shown(ana).length - 1, delete: 1 });
    const env = { IFCSYNC_SERVER: team.server.url, IFCSYNC_TOKEN: team.server.token };
    const { stdout } = await runCli(["log", team.model], { env });
    expect(stdout.match(/^Revision \d+/gm)).toEqual(["Revision 1", "Revision 5", "Revision 6"]);
    expect((await runCli(["revert", team.model, "6", "--run"], { env })).stdout).toContain(
      "typing of revisions 2 to 6",
    );
    expect(await saved()).toBe("the door and ");
  });

  it("is one row and one revert when a stock Yjs client typed it", async () => {
    const bo = await team.join("bo");
    const { url, token } = team.server;
    const { text } = await new StockClient(url, { model: team.model, key: team.wall, token }).online();
    text.insert(0, "the wall");
    await expect.poll(() => shown(bo), { timeout: 10_000 }).toBe("the wall");
    await phrases([bo, "the door ", 0]);
    await expect.poll(() => text.length).toBe(17);
    text.insert(17, " is damp");
    await expect.poll(() => bo.revision, { timeout: 10_000 }).toBe(4);
    expect(historyRows(await log(bo)).map(({ parts }) => parts.length)).toEqual([1, 2]);
    await bo.revert(4, { run: true });
    await expect.poll(() => text.toString()).toBe("the door ");
  });

  it("gets back what it deleted, once, and does not touch a text that was rewritten", async () => {
    const [ana, bo] = await pair();
    await ana.set(team.wall, "Description", "Old brick wall");
    const { revision } = await ana.editText(team.wall, "Description", { index: 3, delete: 6 });
    await phrases([bo, "!"]);
    await bo.revert(revision, { run: true });
    expect((await refusal(bo.revert(revision, { run: true }))).code).toBe("nothing-to-revert");
    expect(await saved()).toBe("Old brick wall!");
    await ana.settled();
    const typed = await type(ana, " Damp near the sill.").at(-1);
    await bo.settled();
    await bo.set(team.wall, "Description", "Old brick wall! Dry near the sill.");
    expect((await refusal(ana.revert(typed.revision, { run: true }))).conflicts).toMatchObject([{ user: "bo" }]);
  });
});
