import { execFile } from "node:child_process";
import { readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Cli, ROOT, scratchFolder } from "../support/cli.ts";
import { eventually, startReceiver } from "../support/receiver.ts";
import { SHORT_LIVED } from "../support/runner/short-lived.ts";
import { refill } from "../support/sheets.ts";

const PAGE = readFileSync(join(ROOT, "docs/tutorial.md"), "utf8");
const SERVER = "http://127.0.0.1:4380";
const RECEIVER = "http://127.0.0.1:9000/";

/** Each shell block's commands, and the lines of the text block that follows it, which they are to print. */
const STEPS = [...PAGE.matchAll(/^```sh\n([^`]*)```\n(?:\n```text\n([^`]*)```)?/gm)].map(([, block, text = ""]) => ({
  commands: block.replaceAll("\\\n", "").trim().split("\n"),
  promised: text.split("\n").filter(Boolean),
}));

/** A reader's second terminal. Each command has a shell of its own, and hands its variables on to the next. */
function terminal(cwd, variables) {
  const kept = join(cwd, "variables.sh");
  const env = { PATH: process.env.PATH, HOME: cwd, ...variables };
  const npx = `npx() { [ "$1" = ifcsync ] && "${process.execPath}" ${SHORT_LIVED.join(" ")} "${ROOT}/bin/ifcsync.js" "\${@:2}"; }`;
  writeFileSync(kept, "");
  return (command) =>
    new Promise((resolve) => {
      const script = `. "${kept}"; trap 'export -p > "${kept}"' EXIT; ${npx}; set -a; ${command}`;
      execFile("bash", ["-c", script], { cwd, env }, (error, stdout, stderr) =>
        resolve({ code: error?.code ?? 0, stdout, stderr }),
      );
    });
}

async function fillInRatings(workbook) {
  const filled = await refill(readFileSync(workbook), ([header, ...doors]) => {
    expect(header.at(-1)).toBe("Pset_DoorCommon.FireRating");
    for (const door of doors) door[header.length - 1] = "EI 30";
  });
  writeFileSync(workbook, filled);
}

test.skipIf(process.platform === "win32")("the tutorial's commands do what it says", { timeout: 300_000 }, async () => {
  const folder = scratchFolder();
  symlinkSync(join(ROOT, "examples"), join(folder, "examples"));
  const [start, ...steps] = STEPS;
  expect(STEPS).toHaveLength(PAGE.split("```sh").length - 1);
  expect(steps.filter(({ promised }) => promised.length > 0)).toHaveLength(PAGE.split("```text").length - 1);

  const server = new Cli([...start.commands[0].split(" ").slice(2), "--port", "0"], { cwd: folder });
  const [, url, admin] = await server.printed(/Editor: +(http:\S+)\/#token=([\w-]+)/);
  const receiver = await startReceiver();
  const run = terminal(folder, { IFCSYNC_SERVER: url });
  const json = async (command) => JSON.parse((await run(`npx ifcsync ${command} --json`)).stdout);

  /** What the reader does by hand, or waits for, before the command that has these words. */
  const before = {
    "doors.xlsx --dry-run": () => fillInRatings(join(folder, "doors.xlsx")),
    "issue show": () => eventually(async () => expect((await json("issue list house --open")).issues).toEqual([])),
  };

  for (const { commands, promised } of steps) {
    let printed = "";
    for (const command of commands.filter((each) => each !== "node examples/webhook-receiver.mjs")) {
      await Object.entries(before).find(([words]) => command.includes(words))?.[1]();
      const typed = command
        .replace(/=TOKEN$/, `=${admin}`)
        .replace(SERVER, url)
        .replace(RECEIVER, receiver.url);
      const { code, stdout, stderr } = await run(typed);
      expect(code, `${command}\n${stdout}${stderr}`).toBe(command.endsWith("# exits with 1") ? 1 : 0);
      printed += stdout;
    }
    expect(printed.split(/\r?\n/), commands[0]).toEqual(expect.arrayContaining(promised));
  }

  receiver.secret = (await run('printf %s "$WEBHOOK_SECRET"')).stdout;
  await eventually(() => expect(receiver.accepted()).toHaveLength(1));
  const [{ data }] = receiver.calls;
  expect(data).toMatchObject({ model: "architecture", user: "fire-consultant", message: "Rate the doors" });
  expect(data.changes.map(({ type, fields }) => [type, fields[0].after])).toEqual(Array(4).fill(["IfcDoor", "EI 30"]));

  const published = await run(
    'npx ifcsync query architecture "IfcSpace, Name=103" --columns LongName --at "Week 2" --token "$OWNER"',
  );
  expect(published.stdout).toContain("Guest room");
  expect(readFileSync(join(folder, "report.html"), "utf8")).toContain("Internal doors have a fire rating");
  const { stdout: issue } = await run("npx ifcsync issue show house 1");
  expect(issue).toMatch(/engineer, in revision \d+ of services: status "Open" -> "Resolved"/);

  const push = 'npx ifcsync push architecture examples/building.ifc --source architect --token "$ARCHITECT"';
  expect((await run(push)).stderr).toContain("without review");
  const { stdout: nextExport } = await run(`${push} --propose week-3`);
  expect(nextExport).toContain('"Guest room" -> "Study"');
  expect(nextExport).not.toContain("FireRating");
  const ownApproval = await run('npx ifcsync branch approve architecture week-3 --token "$ARCHITECT"');
  expect(ownApproval.stderr).toContain("cannot approve");
});
