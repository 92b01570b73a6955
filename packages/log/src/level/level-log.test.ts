import { execFile } from "node:child_process";
import { mkdtemp, readdir, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { Level } from "level";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { openLevelLog } from "../index.ts";
import { isDiskFull } from "./disk.ts";

let dir: string;
beforeEach(async () => {
  dir = await mkdtemp(join(tmpdir(), "ifcsync-level-"));
});
afterEach(async () => {
  vi.restoreAllMocks();
  await rm(dir, { recursive: true });
});

test("a second server on the folder is told so, and disturbs nothing", async () => {
  const log = await openLevelLog(dir);
  await writeFile(join(dir, "streams/.drafts/busy"), "x");
  await expect(openLevelLog(dir)).rejects.toThrow(`Another ifcsync server is using ${dir}`);
  expect(await readdir(join(dir, "streams/.drafts"))).toEqual(["busy"]);
  await log.close();
  await (await openLevelLog(dir)).close();
  expect(await readdir(join(dir, "streams/.drafts"))).toEqual([]);
});

test("a new folder gets its format version", async () => {
  await (await openLevelLog(join(dir, "new/data"))).close();
  expect(JSON.parse(await readFile(join(dir, "new/data/format.json"), "utf8"))).toEqual({
    format: "ifcsync",
    version: 1,
  });
});

test.each(["recovered", "removed"])("a salvaged folder has format 2 until its stream is %s", async (way) => {
  const version = async () => JSON.parse(await readFile(join(dir, "format.json"), "utf8")).version;
  const whole = await openLevelLog(dir);
  await whole.create("a");
  for (const [last, text] of ["first", "second", "third"].entries()) await whole.append("a", Buffer.from(text), last);
  await whole.close();
  const journal = join(
    dir,
    "log",
    (await readdir(join(dir, "log"))).find((name) => name.endsWith(".log")),
  );
  const content = await readFile(journal);
  content[content.indexOf("second")] ^= 1;
  await writeFile(journal, content);

  await (await openLevelLog(dir)).close();
  expect(await version()).toBe(2);
  const log = await openLevelLog(dir);
  expect(await version()).toBe(2);
  await (way === "removed" ? log.remove("a") : log.repair.rewrite("a", 1, []));
  await log.close();
  expect(await version()).toBe(1);
});

test.each([
  ['{"format":"ifcsync","version":3}', "has format 3"],
  ["{", "does not describe an ifcsync data folder"],
])("a folder marked %s is refused untouched", async (marker, message) => {
  await writeFile(join(dir, "format.json"), marker);
  await expect(openLevelLog(dir)).rejects.toThrow(message);
  expect(await readdir(dir)).toEqual(["format.json"]);
});

test("appends that arrive together share one flush", async () => {
  const log = await openLevelLog(dir);
  const names = ["a", "b", "c"];
  for (const name of names) await log.create(name);
  const batch = vi.spyOn(Level.prototype, "batch");
  await Promise.all(names.map((name) => log.append(name, Buffer.from(name), 0)));
  expect(batch.mock.calls.map(([puts, options]) => [puts.length, options])).toEqual([[3, { sync: true }]]);
  await log.close();
});

test("an altered blob is noticed", async () => {
  const log = await openLevelLog(dir);
  await log.create("a");
  const hash = await log.putBlob("a", Buffer.from("EI60"));
  await writeFile(join(dir, "streams/a", hash), "EI30");
  await expect(log.getBlob("a", hash)).rejects.toMatchObject({ problem: { code: "damaged" } });
  await log.close();
});

test("a full disk is recognised as Node and LevelDB report it", () => {
  expect(isDiskFull(Object.assign(new Error("write"), { code: "ENOSPC" }))).toBe(true);
  expect(isDiskFull(new Error("open", { cause: new Error("IO error: 3.log: No space left on device") }))).toBe(true);
  expect(isDiskFull(new Error("IO error: 3.log: Input/output error"))).toBe(false);
});

// A limit on the size of files makes real writes fail half way, as a full disk does.
test.skipIf(process.platform === "win32")("a write without room is storage-full, and later ones are safe", async () => {
  const script = `
    import { randomBytes } from "node:crypto";
    import { openLevelLog } from "#log";
    const log = await openLevelLog(process.argv[1]);
    const code = (error) => error.problem.code;
    await log.create("a");
    await log.append("a", Buffer.from("before"), 0);
    const large = randomBytes(5_000_000);
    const codes = [await log.putBlob("a", large).catch(code), await log.append("a", large, 1).catch(code)];
    await log.append("a", Buffer.from("after"), 1);
    console.log(codes.join());
    process.exit();`;
  const node = [process.execPath, "--import=tsx", "--conditions=ifcsync-source", "--input-type=module", "-e", script];
  const { stdout } = await promisify(execFile)("sh", ["-c", 'ulimit -f 2001 && exec "$@"', "sh", ...node, dir]);
  expect(stdout.trim()).toBe("storage-full,storage-full");
  expect(await readdir(join(dir, "streams/.drafts"))).toEqual([]);

  const log = await openLevelLog(dir);
  const entries = [];
  for await (const { data } of log.read("a", 1, await log.last("a"))) entries.push(Buffer.from(data).toString());
  expect(entries).toEqual(["before", "after"]);
  await log.close();
});
