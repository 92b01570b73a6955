import { readFileSync } from "node:fs";
import { readChineseNames } from "./chinese-names-reading.ts";

/** What the scans have in place of words such as 曲线, 参照 and 厚度. No schema can tell these: they are found by reading. */
const MISREADINGS = "由线 由边 由面 轴格轴 方标 参明 初给 报曲 零度 配能 上射 上能 可定义".split(" ");

const files = process.argv.slice(2);
if (files.length === 0) {
  console.error("Usage: chinese-names FILE…, the text of the standard, with the best scan first");
  process.exit(2);
}

const texts = files.map((file) => readFileSync(file, "utf8"));
const tables = Object.entries(readChineseNames(texts, MISREADINGS)).map(([kind, names]) => {
  const rows = Object.entries(names).sort(([a], [b]) => (a < b ? -1 : 1));
  console.error(`${rows.length} ${kind}`);
  return [kind, Object.fromEntries(rows)];
});
const source = "China's national standard for the storage of building information models. See NOTICE.";
console.log(JSON.stringify({ source, ...Object.fromEntries(tables) }, null, 2));
