import { readFileSync } from "node:fs";
import { join } from "node:path";
import { strFromU8, unzipSync } from "fflate";
import { readXlsx } from "hucre/xlsx";
import stringWidth from "string-width";
import { afterAll, beforeAll, expect, test } from "vitest";
import { createProgram } from "../../packages/cli/src/index.ts";
import { Output } from "../../packages/cli/src/output.ts";
import { runCli, scratchFolder } from "../support/cli.ts";
import { importFailingDoors, NARROW_DOORS, setWidth } from "../support/models/failing-doors.ts";
import { startServer, type TestServer } from "../support/server.ts";

const HAN = /\p{sc=Han}/u;
const CHINESE = { LC_ALL: "zh_CN.UTF-8" };
let server: TestServer;

const run = (args: string[], env: Record<string, string> = CHINESE) =>
  runCli(args, { env: { IFCSYNC_SERVER: server.url, IFCSYNC_TOKEN: server.token, ...env } });
const descriptionsIn = (bcf: string) =>
  Object.entries(unzipSync(readFileSync(bcf)))
    .filter(([name]) => name.endsWith("markup.bcf"))
    .flatMap(([, bytes]) => /<Description>([^<]*)/.exec(strFromU8(bytes))?.[1].split("\n") ?? []);

beforeAll(async () => {
  server = await startServer();
  await importFailingDoors(server, "arch", "site");
  await server.commit("arch", [setWidth(NARROW_DOORS[0], 1)], { message: "As agreed" });
});
afterAll(() => server.stop());

test("the flag outranks the variable, which outranks the locale", async () => {
  const said = async (flags, env) => (await run(["locks", "arch", ...flags], env)).stdout;
  expect(await said([], CHINESE)).toBe("没有锁定。\n");
  expect(await said([], { ...CHINESE, IFCSYNC_LANGUAGE: "en" })).toBe("No locks.\n");
  expect(await said(["--language=zh"], { IFCSYNC_LANGUAGE: "en" })).toBe("没有锁定。\n");
  expect(await said(["--language", "en"], CHINESE)).toBe("No locks.\n");
  expect(await said([], { LC_ALL: "de_DE.UTF-8" })).toBe("No locks.\n");
  expect((await run(["locks", "arch", "--language", "de"])).code).toBe(2);
});

test("JSON follows a language that was asked for, and not the locale", async () => {
  for (const args of [
    ["log", "nowhere", "--json"],
    ["validate", "nowhere.ifc", "--json"],
  ]) {
    expect((await run(args)).stdout).toBe((await run(args, {})).stdout);
    expect(JSON.parse((await run([...args, "--language", "zh"])).stdout).detail).toMatch(HAN);
  }
});

test("the help of every command has no English sentence or heading", async () => {
  const pathsOf = (command, path = []) => [
    path,
    ...command.commands.flatMap((each) => pathsOf(each, [...path, each.name()])),
  ];
  for (const path of pathsOf(createProgram(new Output(false), () => {}))) {
    const { stdout } = await run([...path, "--help"]);
    const [usage, ...lines] = stdout.split("\n");
    expect(usage).toMatch(/^用法：/);
    expect(lines.join("\n").replace("openid profile email", "")).not.toMatch(
      /\b(the|of|for|and|default:|choices:|env:) |^[A-Z][a-z ]+:$/m,
    );
  }
});

test("a long Chinese description is broken to fit the terminal", async () => {
  const lines = (await run(["push", "--help"])).stdout.split("\n");
  expect(Math.max(...lines.map((line) => stringWidth(line)))).toBeLessThanOrEqual(80);
});

test.each([
  [["pus"], "未知命令“pus”（您是指 push 吗？）"],
  [["log", "arch", "--qqq"], "未知选项“--qqq”"],
  [["log"], "缺少必需的参数 model"],
  [["export", "arch"], "缺少必需的选项 -o, --output <file>"],
  [["log", "arch", "--user"], "选项 --user <id> 缺少值"],
  [["findings", "arch", "--severity", "x"], "可选值为 error, warning, note。"],
  [["revert", "arch", "x"], "参数 revision 的值“x”无效。必须是 1 到"],
  [["model", "list", "x"], "list 的参数过多：应为 0 个，实为 1 个。"],
])("the parser refuses %j in Chinese", async (args, expected) => {
  expect(await run(args)).toMatchObject({ code: 2, stderr: expect.stringContaining(expected) });
});

test("the log has the server's titles in Chinese, and a user's as they were written", async () => {
  const { stdout } = await run(["log", "arch"]);
  const titles = stdout.match(/^版本 \d.*$/gm).map((line) => line.split("  ").at(-1));
  expect(titles.at(-2)).toMatch(HAN);
  expect(titles.at(-1)).toBe("As agreed");
  expect(stdout).toContain("  修改 IfcDoor");
});

test("columns line up under Chinese headings", async () => {
  const [heading, row] = (await run(["model", "list"])).stdout.split("\n");
  expect(stringWidth(heading.slice(0, heading.indexOf("状态")))).toBe(row.indexOf("使用中"));
});

test("findings are in Chinese from a server and from a file, on the screen and in BCF", async () => {
  const [ifc, ids, bcf] = ["a.ifc", "a.ids", "a.bcf"].map((name) => join(scratchFolder(), name));
  await run(["export", "arch", "-o", ifc]);
  await run(["rules", "download", "arch", "client.ids", "-o", ids]);
  for (const args of [
    ["findings", "arch"],
    ["validate", ifc, "--ids", ids],
  ]) {
    const { stdout } = await run([...args, "--bcf", bcf]);
    expect(stdout).toMatch(/\d 个错误, \d 个警告/);
    for (const messages of [stdout.match(/(?<=^ {2}.*?: ).*$/gm), descriptionsIn(bcf)]) {
      expect(messages.length).toBeGreaterThanOrEqual(3);
      expect(messages.filter((message) => !HAN.test(message))).toEqual([]);
    }
  }
});

test("a report is in Chinese, with its faults", async () => {
  const [html, xlsx] = ["a.html", "a.xlsx"].map((name) => join(scratchFolder(), name));
  expect((await run(["report", "site", "-o", html])).stdout).toBe(`已写入 ${html}。\n`);
  const page = readFileSync(html, "utf8");
  expect(page).toContain('<html lang="zh">');
  expect(page).toContain("<h1>site：交付要求检查报告</h1>");
  expect(page).toMatch(/<td><div>[^<]*\p{sc=Han}/u);

  await run(["report", "site", "-o", xlsx]);
  const { sheets } = await readXlsx(readFileSync(xlsx));
  expect(sheets.map(({ name }) => name)).toEqual(["模型", "规范", "未通过的构件", "说明"]);
  const [headers, first] = sheets[2].rows;
  expect(first[headers.indexOf("不符合之处")]).toMatch(HAN);
});

test("an issue's standard values and the audit's acts are in Chinese", async () => {
  await run(["issue", "raise", "site", "Open", "--type", "Clash", "--priority", "Low"]);
  expect((await run(["issue", "set", "site", "1", "--priority", "High"])).stdout).toBe("已设置议题 1 的优先级。\n");
  const { stdout } = await run(["issue", "show", "site", "1"]);
  for (const line of [/^议题 1：Open$/m, /状态 +待处理/, /类型 +碰撞/, /优先级 "低" -> "高"/])
    expect(stdout).toMatch(line);
  expect((await run(["audit", "arch"])).stdout).toMatch(/ 创建模型 +已完成/);
});
