import { isDeepStrictEqual } from "node:util";
import type { Evidence } from "../evidence.ts";
import { DUCT_SIZE, DUCTS, RATING, WALL_SIZE } from "../site.ts";
import { elementsOf } from "./stored.ts";

/** Every node and live client has what a rebuild gives, and the rebuild's clashes and findings are those that arithmetic gives. */
export function* derived(evidence: Evidence) {
  const { served, rebuilt } = evidence;
  for (const [node, parts] of served.entries()) {
    for (const [part, value] of Object.entries(parts)) {
      if (isDeepStrictEqual(value, rebuilt[part])) continue;
      yield `Node ${node} has the ${part} ${JSON.stringify(value)}, and the rebuild ${JSON.stringify(rebuilt[part])}`;
    }
  }
  const elements = elementsOf(evidence);
  for (const { user, revision, rows } of evidence.screens) {
    const head = evidence.commits.ducts.at(-1).revision;
    if (revision !== head) yield `The client of ${user} is at revision ${revision} instead of ${head}`;
    for (const { key, ...shown } of rows) {
      const { Name, Tag } = elements.get(key) ?? {};
      if (!isDeepStrictEqual(shown, { Name, Tag }))
        yield `The client of ${user} shows ${JSON.stringify(shown)} for ${key}`;
    }
  }
  const walls = [...elements].filter(([key]) => !DUCTS.some((duct) => duct.key === key));
  const meet = (duct, wall) =>
    ["x", "y"].every((axis, at) => Math.abs(duct?.[axis] - wall[axis]) < (DUCT_SIZE[at] + WALL_SIZE[at]) / 2 - 0.002);
  const pairs = DUCTS.flatMap(({ key }) =>
    walls.filter(([, wall]) => meet(elements.get(key), wall)).map(([wall]) => `${key} ${wall} overlap`),
  );
  if (`${pairs.sort()}` !== `${rebuilt.clashes}`) yield `The clashes are [${rebuilt.clashes}] instead of [${pairs}]`;
  const unrated = walls.filter(([, cells]) => cells[RATING] === null).map(([key]) => key);
  const found = rebuilt.findings.walls.filter(({ kind }) => kind === "ids").map(({ globalId }) => globalId);
  if (`${found.sort()}` !== `${unrated.sort()}`) yield `The IDS finds [${found}] instead of [${unrated}]`;
}

/** An issue is resolved just when the rebuild has none of its clashes and findings. Nobody sets a status by hand. */
export function* ties({ issues, clashes, rebuilt }: Evidence) {
  for (const issue of issues) {
    const standing = [
      ...issue.clashes.map((id) => {
        const { a, b, kind } = clashes.find((clash) => clash.id === id);
        return rebuilt.clashes.includes(`${a.key} ${b.key} ${kind}`);
      }),
      ...issue.findings.map(({ model, key, rule }) =>
        rebuilt.findings[model].some((finding) => finding.globalId === key && finding.rule === rule),
      ),
    ];
    const status = standing.length > 0 && !standing.includes(true) ? "Resolved" : "Open";
    if (issue.status !== status) yield `The issue "${issue.title}" is ${issue.status} instead of ${status}`;
  }
}
