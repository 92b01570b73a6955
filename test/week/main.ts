// npm run test:week -- --first 1 --count 200
import { writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Command, InvalidArgumentError, Option } from "commander";
import { faultsIn } from "./checks/index.ts";
import { tally } from "./checks/work.ts";
import type { Backend } from "./servers.ts";
import { playWeek } from "./week.ts";

const WITHIN_MS = 30 * 60_000;

function positive(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError("It must be a whole number from 1.");
  return Number(text);
}

const options = new Command("npm run test:week --")
  .option("--first <seed>", "the first seed", positive, 1)
  .option("--count <n>", "how many seeds", positive, 20)
  .option("--together <n>", "how many run side by side", positive, 3)
  .addOption(new Option("--on <backend>", "by default NATS for every fourth seed").choices(["Level", "NATS"]))
  .parse()
  .opts();

const totals: Record<string, number> = {};
const failed: number[] = [];
const listed = (counts: object) =>
  Object.entries(counts)
    .map(([name, count]) => `${name}=${count}`)
    .join(" ");

async function play(seed: number): Promise<void> {
  const backend: Backend = options.on ?? (seed % 4 === 0 ? "NATS" : "Level");
  const start = Date.now();
  let counts = {};
  let faults: string[];
  try {
    const evidence = await playWeek(seed, backend, WITHIN_MS);
    counts = tally(evidence);
    faults = Object.entries(faultsIn(evidence)).flatMap(([check, found]) => found.map((fault) => `${check}: ${fault}`));
    if (faults.length > 0) {
      const file = join(tmpdir(), `ifcsync-week-${seed}-${backend}.json`);
      writeFileSync(file, JSON.stringify(evidence));
      faults.push(`The evidence is in ${file}`);
    }
  } catch (error) {
    faults = [error.message];
  }
  if (faults.length > 0) failed.push(seed);
  for (const [name, count] of Object.entries({ [backend]: 1, ...counts })) totals[name] = (totals[name] ?? 0) + count;
  const seconds = Math.round((Date.now() - start) / 1000);
  console.log(`seed ${seed} ${backend} ${faults.length > 0 ? "FAILED" : "ok"} ${seconds}s ${listed(counts)}`);
  for (const fault of faults) console.log(`  ${fault}`);
}

const seeds = Array.from({ length: options.count }, (_, at) => options.first + at).values();
await Promise.all(
  Array.from({ length: options.together }, async () => {
    for (const seed of seeds) await play(seed);
  }),
);
console.log(`${options.count - failed.length} of ${options.count} seeds passed: ${listed(totals)}`);
if (failed.length > 0) console.log(`Failed: ${failed.join(" ")}`);
process.exitCode = failed.length > 0 ? 1 : 0;
