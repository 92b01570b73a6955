// Runs one command of the built CLI after another, so that its modules are loaded once.
import http from "node:http";
import { main } from "../../dist/server/cli.js";

const home = process.cwd();

process.on("message", async ({ args, cwd = home, env, endMark }) => {
  for (const name of Object.keys(process.env)) delete process.env[name];
  Object.assign(process.env, env);
  process.chdir(cwd);
  // A command is over when a process of its own would end: when nothing is left that keeps it alive.
  process.channel.unref();
  process.once("beforeExit", () => {
    const code = process.exitCode;
    if (code === undefined) throw new Error("The command neither finished nor waits for anything.");
    process.exitCode = undefined;
    process.chdir(home);
    http.globalAgent.destroy();
    process.stdout.removeAllListeners("error");
    process.channel.ref();
    for (const stream of [process.stdout, process.stderr]) stream.write(`${endMark}${code}\n`);
  });
  process.exitCode = await main(args);
});
