import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parquetReadObjects } from "hyparquet";
import { expect, onTestFinished, test } from "vitest";
import { runCli, scratchFolder } from "../support/cli.ts";
import { guid } from "../support/models/small-model.ts";
import { doorsModel } from "../support/models/table-models.ts";
import { rename } from "../support/nodes.ts";
import { startServer } from "../support/server.ts";

const DOORS = doorsModel("millimetres", [
  { name: "D10", width: 900, supply: { "Size, outer": "IFCLABEL('L'),$" } },
  { name: "D2", width: 1000, level: 2 },
  { name: "D3", width: 800 },
]);

function queryOnFile() {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "doors.ifc"), DOORS);
  return { cwd, query: (...args: string[]) => runCli(["query", "doors.ifc", ...args], { cwd }) };
}

test("query prints a file's table with groups and totals, and writes it, without a server", async () => {
  const { cwd, query } = queryOnFile();
  const options = ["--columns", 'Name,OverallWidth, Supply."Size, outer"', "--sort", "-OverallWidth", "--units", "si"];
  const { code, stdout } = await query("IfcDoor", ...options, "--group", "container.Name");
  expect([code, ...stdout.split("\n").map((line) => line.replace(/ {2,}/g, "|"))]).toEqual([
    ...[0, 'Name|OverallWidth [m]|Supply."Size, outer"', "D10|0.9|L", "D3|0.8", "|= 1.7|Level 1: 2 rows", ""],
    ...["D2|1", "|= 1|Level 2: 1 row", "", "|= 2.7|3 rows", ""],
  ]);
  const { rows } = JSON.parse((await query("IfcDoor, OverallWidth>0.95m", "--json")).stdout);
  expect(rows).toEqual([{ model: "doors", key: guid("D2"), cells: [guid("D2"), "IfcDoor", "D2"] }]);
  expect((await query("IfcDoor", "--columns", "Name", "-o", "doors.parquet")).code).toBe(0);
  const file = new Uint8Array(readFileSync(join(cwd, "doors.parquet"))).buffer;
  expect((await parquetReadObjects({ file })).map(({ Name }) => Name)).toEqual(["D10", "D2", "D3"]);
});

test("query shows a mistake's place, and refuses what a file cannot give", async () => {
  const { query } = queryOnFile();
  const { code, stderr } = await query("IfcDoor, IfcWal");
  expect([code, ...stderr.split("\n")]).toEqual([
    ...[2, expect.stringContaining("IfcWall")],
    ...["  IfcDoor, IfcWal", "           ^^^^^^", ""],
  ]);
  expect((await query("IfcDoor", "--at", "1")).stderr).toContain("--at is for a model on a server");
  expect((await query("IfcDoor", "-o", "doors.xls")).stderr).toContain("must end in .xlsx");
});

test("query asks a server for a model or a project, and its files can be pushed back unchanged", async () => {
  const server = await startServer();
  onTestFinished(() => server.stop());
  await server.call("PUT", "/v1/models/east?project=Campus", { body: DOORS });
  await server.call("PUT", "/v1/models/west?project=Campus", { body: doorsModel("feet", [{ name: "F", width: 3 }]) });
  await server.commit("east", [...rename(guid("D2"), "=1;-2"), ...rename(guid("D3"), "'@007")]);
  const [cwd, env] = [scratchFolder(), { IFCSYNC_SERVER: server.url, IFCSYNC_TOKEN: server.token }];
  const json = async (...args: string[]) => JSON.parse((await runCli([...args, "--json"], { cwd, env })).stdout);

  expect((await json("query", "east", "IfcDoor, Name=D2", "--at", "1")).rows).toHaveLength(1);
  const { total } = await json("query", "--project", "Campus", "IfcDoor", "--columns", "OverallWidth");
  expect(total).toEqual({ count: 4, totals: [3.6144] });
  expect(await json("query", "east", "IfcDoor", "--columns", "Suply.门", "-o", "a.csv")).toMatchObject({
    revisions: { east: 2 },
    warnings: ["No row has Suply.门."],
  });
  for (const file of ["doors.csv", "doors.xlsx"]) {
    await json("query", "east", "IfcDoor", "--columns", "Name,OverallWidth", "--units", "si", "-o", file);
    expect(await json("push", "east", file, "--base", "2")).toMatchObject({ changes: [] });
  }
});
