import { randomInt } from "node:crypto";
import { Command, Option } from "commander";
import { integer } from "../../packages/cli/src/syntax/options.ts";
import { fuzz, TARGETS } from "./run.ts";

const { target, ...options } = new Command("npm run fuzz --")
  .addOption(new Option("--target <name>", "fuzz this parser alone").choices(TARGETS))
  .option("--seconds <n>", "how long to run in all", integer(1, 1e6), 120)
  .option("--seed <n>", "of the first case", integer(0, 2 ** 31), randomInt(2 ** 30))
  .option("--cases <n>", "the most cases for each parser", integer(1, 1e9))
  .parse()
  .opts();

console.log(`From seed ${options.seed}`);
const { counts, failures } = await fuzz({ ...options, targets: target ? [target] : TARGETS, hangMs: 10_000 });
console.table(counts);
// One case for each place in the code.
const kinds = new Map(failures.map((each) => [`${each.target} ${/^\s+at .*/m.exec(each.cause) ?? each.cause}`, each]));
for (const { target, seed, cause } of kinds.values()) {
  console.log(`\nnpm run fuzz -- --target ${target} --seed ${seed} --cases 1\n${cause}`);
}
process.exitCode = failures.length > 0 ? 1 : 0;
