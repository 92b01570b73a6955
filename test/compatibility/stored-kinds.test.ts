import { cpSync, createReadStream, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { openLevelLog } from "#log";
import { readBackup } from "#store";
import { AUDIT_KINDS } from "../../packages/store/src/audit/audit.ts";
import { CONTROL_KINDS } from "../../packages/store/src/catalog/control-record.ts";
import { linesOf } from "../../packages/store/src/chain/entry.ts";
import { BRANCH_KINDS, MODEL_KINDS } from "../../packages/store/src/commits/model-record.ts";
import { DELIVERY_KINDS } from "../../packages/store/src/deliveries/delivery-state.ts";
import { PROJECT_KINDS } from "../../packages/store/src/projects/project-record.ts";
import { ROOT, scratchFolder } from "../support/cli.ts";
import { FROZEN, frozenVersions } from "./frozen.ts";

const newest = join(FROZEN, String(frozenVersions().at(-1)));
const KINDS = [AUDIT_KINDS, BRANCH_KINDS, CONTROL_KINDS, DELIVERY_KINDS, MODEL_KINDS, PROJECT_KINDS].flat();
/** What sets a kind of commit apart, as a path into its record. */
const MARKS = [
  ...["package", "result.documents", "result.origins", "result.writes.formerKeys"],
  ...["merge", "proposal", "sheet", "update"].map((name) => `result.note.${name}`),
];
const REMEDY = "Store it in test/compatibility/site, raise the version, and run `npm run freeze`";

/** Each setting that the page on storage lists, up to the part of its key that varies. */
function settingPrefixes(): string[] {
  const page = readFileSync(join(ROOT, "docs/internals/storage.md"), "utf8");
  const table = page.split("| Setting | Value |")[1].split("\n\n")[0];
  return Array.from(table.matchAll(/^\| `([a-z/]+)/gm), ([, prefix]) => prefix);
}

function expectEveryKind(entries: Uint8Array[]) {
  const records = entries
    .flatMap((entry) => Array.from(linesOf(entry), String))
    .map((line) => JSON.parse(line.split("\t")[1] ?? line));
  const settings = records.flatMap(({ result }) => Object.keys(result?.settings ?? {}));
  const valuesAt = (path: string) =>
    path.split(".").reduce((values, name) => values.flatMap((value) => value[name] ?? []), records);
  expect(settingPrefixes()).toContain("waivers/");
  const absent = [
    ...KINDS.filter((kind) => !valuesAt("kind").includes(kind)),
    ...settingPrefixes().filter((prefix) => !settings.some((key) => key.startsWith(prefix))),
    ...MARKS.filter((path) => valuesAt(path).length === 0),
  ];
  expect(absent, REMEDY).toEqual([]);
}

test("the newest frozen folder has every kind of record and setting, and meshes", async () => {
  const data = scratchFolder();
  cpSync(join(newest, "data"), data, { recursive: true });
  const log = await openLevelLog(data);
  const entries: Uint8Array[] = [];
  try {
    const streams = await log.streams();
    expect(streams).toContainEqual(expect.stringMatching(/^meshes-/));
    for (const stream of streams)
      for await (const entry of log.read(stream, 1, await log.last(stream))) entries.push(entry.data);
  } finally {
    await log.close();
  }
  expectEveryKind(entries);
});

test("the newest frozen backup has every kind of record and setting", async () => {
  const entries: Uint8Array[] = [];
  for await (const item of readBackup(createReadStream(join(newest, "site.backup"))))
    if (item.kind === "entry") entries.push(item.data);
  expectEveryKind(entries);
});
