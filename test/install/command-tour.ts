import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { Cli, scratchFolder } from "../support/cli.ts";
import { entity, facet, idsText, specification } from "../support/models/ids-text.ts";
import { A, B, LONE, smallModel, UPPER } from "../support/models/small-model.ts";
import { eventually, startReceiver } from "../support/receiver.ts";
import type { FirstRelease } from "./first-release.ts";

const IDS = idsText(specification(entity("IFCWALL"), facet("attribute", { name: "Description" })));

/** Runs each remote command of the first release against a server, and checks what it prints. It leaves the model `house`. */
export async function tourCommands(release: FirstRelease, url: string, admin: string) {
  const folder = scratchFolder();
  const path = (name: string) => join(folder, name);
  const written = (name: string, content: string | Buffer) => {
    writeFileSync(path(name), content);
    return path(name);
  };
  const renamed = (name: string) => written("edited.ifc", String(smallModel("IFC4")).replace(",'A',", `,'${name}',`));
  const ran: string[] = [];
  /** `line` is split at its spaces, and `more` are not. */
  async function ifcsync(line: string, { more = [] as string[], token = admin, code = 0 } = {}) {
    const outcome = await release.command([...line.split(" "), ...more, "--server", url, `--token=${token}`]);
    const printed = outcome.stdout + outcome.stderr;
    expect.soft(outcome.code, `${line}: ${printed}`).toBe(code);
    ran.push(line);
    return line.endsWith("--json") ? outcome.stdout : printed;
  }
  const says = async (line: string, text: string | RegExp, options?) =>
    expect.soft(await ifcsync(line, options), line).toMatch(text);
  const json = async (line: string) => JSON.parse(await ifcsync(`${line} --json`));
  async function download(line: string, name: string) {
    await ifcsync(line, { more: ["-o", path(name)] });
    return readFileSync(path(name), "utf8");
  }

  const file = written("house.ifc", smallModel("IFC4"));
  await says("import --model house --source architect --project harbour", "house", { more: [file] });
  await says("import --model draft", "draft", { more: [file] });
  await says("model rename draft old", "old");
  await says("model move old harbour", "harbour");
  await says("model list --project harbour", /house.*\n.*old/);
  for (const step of ["archive", "restore", "archive", "delete"]) await says(`model ${step} old`, "old");
  expect(await ifcsync("model list")).not.toContain("old");

  const editor = await json("token create --user editor-a --role editor");
  const revoked = await json("token create --user editor-b --role viewer --model house");
  await says("token list", /editor-a.*\n.*editor-b/);
  await ifcsync(`token revoke ${revoked.id}`);
  await says("log house", /token/, { token: revoked.token, code: 1 });

  const receiver = await startReceiver();
  const { id, secret } = await json(`webhook create house --url ${receiver.url} --type IfcWall`);
  receiver.secret = secret;
  const watch = new Cli(["watch", "house", "--server", url, `--token=${admin}`], { script: release.script });
  await watch.printed(/Watching house/);
  await says("push house --source architect --dry-run", "Süd", { more: [renamed("Süd")], token: editor.token });
  await says("push house --source architect -m Weekly", /revision 2/i, { more: [renamed("Süd")], token: editor.token });
  await watch.printed(/editor-a/);
  await watch.stop();
  ran.push("watch");
  await says("push house --base 1", /Süd/, { more: [renamed("Nord")], code: 1 });

  await eventually(() => expect(receiver.accepted()).toEqual([2]));
  await says(`webhook test ${id}`, "204");
  await says(`webhook redeliver ${id} 2`, "204");
  await says(`webhook attempts ${id}`, "204");
  await ifcsync(`webhook change ${id} --description Costs`);
  await says(`webhook show ${id}`, "Costs");
  await says(`webhook rotate ${id}`, "whsec_");
  for (const step of ["pause", "resume", "pause"]) await ifcsync(`webhook ${step} ${id}`);
  await says("webhook list house", "paused");
  const spare = await json(`webhook create house --url ${receiver.url}`);
  await ifcsync(`webhook delete ${spare.id}`);
  expect(await ifcsync("webhook list house")).not.toContain(spare.id);

  await says("log house", /editor-a.*Weekly/s);
  await says(`show house ${A} --at 2`, "Süd");
  await says(`blame house ${A}`, /Name.*editor-a/);
  await says("diff house 1 2", "Süd");
  for (const name of ["Tender", "Spare"]) await says(`name add house ${name} 2`, name);
  await ifcsync("name remove house Spare");
  expect((await ifcsync("name list house")).match(/Tender|Spare/g)).toEqual(["Tender"]);
  await ifcsync("revert house 2");
  expect(await download("export house", "now.ifc")).not.toContain("S\\X2\\00FC\\X0\\d");
  expect(await download("export house --at Tender", "tender.ifc")).toContain("S\\X2\\00FC\\X0\\d");

  for (const key of [UPPER, B]) await ifcsync(`lock house ${key} --reason Review`, { token: editor.token });
  await ifcsync(`unlock house ${B}`, { token: editor.token });
  expect((await ifcsync("locks house")).match(/Review/g)).toHaveLength(1);
  await says(`locks house --entity ${LONE}`, "editor-a");

  const note = written("note.txt", "Fire stops\r\n");
  for (const name of ["note.txt", "spare.txt"])
    await says(`attachment add house --entity ${A} --name ${name}`, name, { more: [note] });
  await ifcsync("attachment remove house spare.txt");
  expect((await ifcsync("attachment list house")).match(/\w+\.txt/g)).toEqual(["note.txt"]);
  expect(await download("attachment download house note.txt", "got.txt")).toBe("Fire stops\r\n");

  for (const name of ["described", "spare"])
    await ifcsync(`rules attach house --name ${name} --level warn`, { more: [written("rules.ids", IDS)] });
  await ifcsync("rules detach house spare");
  for (const step of ["off", "on"]) await ifcsync(`rules ${step} house psets`);
  await ifcsync("rules level house IfcWall.CorrectPredefinedType warn");
  await says("rules show house", /(?=.*described)(?=.*IfcWall.CorrectPredefinedType)/s);
  expect(await download("rules download house described", "got.ids")).toBe(IDS);
  await says("findings house --all", "Description");

  await says("audit house --outcome refused", "conflict");
  expect(await json("verify house")).toMatchObject({ ok: true });
  expect(JSON.stringify(await json("rebuild house"))).toContain('"matched":true');
  expect(await download("backup", "site.backup")).toMatch(/^ifcsync-backup 1\n/);

  const missed = release.remoteCommands.filter((name) => !ran.some((line) => `${line} `.startsWith(`${name} `)));
  expect(missed).toEqual([]);
  return { backup: path("site.backup"), editor: editor.token, revoked: revoked.token };
}
