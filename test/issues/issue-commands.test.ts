import { mkdtempSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, inject, test } from "vitest";
import { inbox, project } from "#client";
import { runCli } from "../support/cli.ts";
import { entity, facet, idsText, specification } from "../support/models/ids-text.ts";
import { startServer, type TestServer } from "../support/server.ts";
import { DUCT, INTO_WALL, LOW_DUCT, makeDuctSite, WALL } from "../support/sites/duct-site.ts";

const PIXEL = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8BQDwAEhQGAhKmMIQAAAABJRU5ErkJggg==";

let server: TestServer;
let folder: string;
beforeAll(async () => {
  server = await startServer();
  folder = mkdtempSync(join(inject("runFolder"), "issues-"));
});
afterAll(() => server.stop());

const cli = (...args: string[]) => runCli(args, { env: { IFCSYNC_SERVER: server.url, IFCSYNC_TOKEN: server.token } });
const sdk = (name: string) => project({ server: server.url, token: server.token, project: name });
async function printed(...args: string[]): Promise<string> {
  const { code, stdout, stderr } = await cli(...args);
  expect(code, stderr).toBe(0);
  return stdout;
}
async function member(name: string, user: string): Promise<string> {
  await server.call("PUT", `/v1/projects/${name}/members/${user}`, { body: { role: "viewer" } });
  return (await server.makeToken(user, "member")).token;
}

test("the SDK raises, changes, discusses and deletes an issue", async () => {
  const { ducts } = await makeDuctSite(server, "sdk");
  const token = await member("sdk", "ana");
  const site = sdk("sdk");
  const settings = { ...(await site.issueSettings()), priorities: ["Urgent"] };
  expect(await site.setIssueSettings(settings)).toEqual(settings);

  const { id } = await site.raiseIssue({ title: "Too low", elements: [{ model: ducts, key: DUCT }] });
  const more = await site.raiseIssues([{ title: "Second" }, { title: "Third" }]);
  expect(more.map(({ number }) => number)).toEqual([2, 3]);
  expect(await site.changeIssue(id, { assignee: "ana", priority: "Urgent" })).toMatchObject({ title: "Too low" });
  expect((await site.issues({ assignee: "ana" })).issues).toMatchObject([{ id, priority: "Urgent" }]);
  const { next } = await site.issues({ limit: 2 });
  expect((await site.issues({ limit: 2, after: next })).issues).toMatchObject([{ id }]);

  const comment = await site.addComment(id, { text: "@ana look", pictures: [PIXEL] });
  expect(Buffer.from(await site.issuePicture(id, comment.pictures[0].hash)).toString("base64")).toBe(PIXEL);
  expect((await site.changeComment(id, comment.id, "@ana look again")).text).toBe("@ana look again");
  expect(await inbox({ server: server.url, token })).toMatchObject({
    assigned: [{ id, project: "sdk" }],
    mentions: [{ comment: { id: comment.id } }],
  });
  await site.deleteComment(id, comment.id);
  const viewpoint = await site.addViewpoint(id, { snapshot: PIXEL });
  expect((await site.issue(id)).viewpoints.map((each) => each.id)).toContain(viewpoint.id);
  await site.deleteViewpoint(id, viewpoint.id);
  const left = await site.issue(id);
  expect([left.comments, left.viewpoints.filter((each) => each.id === viewpoint.id)]).toEqual([[], []]);

  await server.commit(ducts, [{ op: "move", id: DUCT, by: [0, 0, 1] }]);
  expect((await site.issueChanges(id)).models).toMatchObject([{ changes: [{ key: DUCT, moved: [0, 0, 1] }] }]);
  await site.deleteIssue(id);
  await expect(site.issue(id)).rejects.toMatchObject({ problem: { status: 404 } });
});

test("the commands raise an issue, change it by its number, and print it with its text made harmless", async () => {
  const { walls } = await makeDuctSite(server, "cli");
  const token = await member("cli", "ben");
  const picture = join(folder, "site.png");
  writeFileSync(picture, PIXEL, "base64");
  expect(await printed("issue", "settings", "cli", "--labels", "Fire", "Site")).toMatch(/^labels +Fire, Site$/m);
  const flags = ["--model", walls, "--element", WALL, "--label", "Fire", "--due", "2027-03-01"];
  expect(await printed("issue", "raise", "cli", "Thin \x1b[2Jwall", ...flags)).toBe(
    "Raised issue 1: Thin \\u001b[2Jwall\n",
  );
  await printed("issue", "set", "cli", "1", "--assignee", "ben", "--due", "");
  expect(await printed("issue", "comment", "cli", "#1", "@ben one\ntwo", "--picture", picture)).toContain(
    "mentioned ben",
  );
  await server.commit(walls, [{ op: "move", id: WALL, by: [0, 0, 1] }]);

  const shown = await printed("issue", "show", "cli", "1");
  expect(shown).toMatch(/Assignee +ben\n +Labels +Fire\n/);
  expect(shown).toMatch(/with 1 picture\n {4}@ben one\n {4}two\n/);
  expect(shown).toMatch(/Changed in cli-walls since revision 1:\n.*North wall.*\n.*moved/i);
  expect(await printed("issue", "list", "cli", "--model", walls, "--element", WALL)).toMatch(/^1 +Open +ben +Thin/m);
  expect(await printed("issue", "list", "cli", "--status", "Closed")).toBe("No issues.\n");
  expect(await printed("inbox", "--token", token)).toMatch(/Assigned to you:\n {2}cli 1: Thin.*\nMentions:/);

  for (const [args, reason] of [
    [["set", "cli", "1"], "Give a field"],
    [["raise", "cli", "Wall", "--element", WALL], "needs --model"],
    [["export", "cli", "-o", join(folder, "tower.ifc")], "must end in .bcf"],
  ] as const) {
    expect(await cli("issue", ...args)).toMatchObject({ code: 2, stderr: expect.stringContaining(reason) });
  }
  await printed("issue", "delete", "cli", "1");
  expect((await sdk("cli").issues()).issues).toEqual([]);
});

test("raising issues for clashes again raises only the new ones", async () => {
  const { ducts } = await makeDuctSite(server, "many");
  const site = sdk("many");
  await site.setClashTest("ducts", { a: { where: "IfcDuctSegment" }, b: { where: "IfcWall" } });
  const raise = (...flags: string[]) => printed("issue", "raise-clashes", "many", "ducts", ...flags);
  expect(await raise()).toMatch(/Return duct clashes with North wall\nRaised 1 issue\.\n/);
  await server.commit(ducts, [{ op: "move", id: DUCT, by: INTO_WALL }]);
  expect(await raise("--dry-run")).toMatch(/Supply duct.*\nWould raise 1 issue\. Passed over 1/);
  await raise("--by", "storey", "--label", "Ducts");
  expect((await site.issues()).issues).toMatchObject([
    { labels: ["Ducts"], elements: [{ key: DUCT }, { key: WALL }] },
    { labels: [], elements: [{ key: LOW_DUCT }, { key: WALL }] },
  ]);
});

test("findings become one issue for a rule, or one for each element, and never two", async () => {
  const { ducts } = await makeDuctSite(server, "found");
  const body = idsText(specification(entity("IFCDUCTSEGMENT"), facet("attribute", { name: "Tag" })));
  await server.call("PUT", `/v1/models/${ducts}/rules/ids/client.ids`, { body });
  const raise = (...flags: string[]) =>
    printed("issue", "raise-findings", "found", ducts, "--rule", "client.ids", ...flags);
  expect(await raise("--by", "element", "--dry-run")).toContain("Would raise 2 issues.");
  expect(await raise()).toMatch(/\(2 elements\)\nRaised 1 issue\./);
  expect(await raise("--by", "element")).toBe("Raised 0 issues. Passed over 2 that already had one.\n");
  const [{ findings }] = (await sdk("found").issues()).issues;
  expect(findings.map(({ key }) => key).sort()).toEqual([DUCT, LOW_DUCT].sort());
});

test("issues go to another project as BCF, and a second import doubles nothing", async () => {
  for (const name of ["from", "to"]) await server.call("PUT", `/v1/projects/${name}`, { body: {} });
  const { id } = await sdk("from").raiseIssue({ title: "Check the stair" });
  const file = join(folder, "issues.bcf");
  await printed("issue", "export", "from", "-o", file, "--bcf-version", "3.0");
  expect(await printed("issue", "import", "to", file)).toContain("1 added, 0 updated, 0 unchanged");
  expect(await sdk("to").importBcf(await sdk("from").exportBcf({ version: "3.0" }))).toMatchObject({ unchanged: 1 });
  expect((await sdk("to").issues()).issues).toMatchObject([{ id, title: "Check the stair" }]);
});
