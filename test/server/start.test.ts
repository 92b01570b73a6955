import { cpSync, existsSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { Cli, ROOT, runCli, scratchFolder } from "../support/cli.ts";
import { exampleBuilding } from "../support/models/building.ts";

test("npm start reads a path from where it was typed, and prints a working token each time", async () => {
  const typedIn = scratchFolder();
  writeFileSync(join(typedIn, "duplex.ifc"), exampleBuilding());
  const env = { INIT_CWD: typedIn, IFCSYNC_DATA: join(typedIn, "data") };
  for (const _start of [1, 2]) {
    const cli = new Cli(["duplex.ifc", "--port", "0"], { cwd: ROOT, env, script: join(ROOT, "scripts/start.mjs") });
    const [, url, token] = await cli.printed(/Address: (\S+)\nToken: +(\S+)\n/);
    const answer = await fetch(`${url}/v1/models`, { headers: { authorization: `Bearer ${token}` } });
    expect(await answer.json()).toMatchObject({ models: [{ model: "duplex" }] });
    const [, link] = await cli.printed(/Editor: +(\S+)\n/);
    expect(link).toBe(`${url}/#token=${token}&model=duplex`);
    expect(await (await fetch(link)).text()).toContain('src="main.js"');
    expect(await cli.stop()).toBe(0);
  }
});

test("set-up installs and builds what is missing or stale, and nothing else", async () => {
  // A project with one local dependency, so that the real npm needs no registry.
  const root = scratchFolder();
  const write = (file: string, content: unknown) => {
    mkdirSync(dirname(join(root, file)), { recursive: true });
    writeFileSync(join(root, file), JSON.stringify(content));
  };
  const dependencies = { part: "file:part" };
  const lock = (version: string) => {
    write("part/package.json", { name: "part", version });
    const packages = { "": { dependencies }, "node_modules/part": { resolved: "part", link: true }, part: { version } };
    write("package-lock.json", { lockfileVersion: 3, packages });
  };
  const build = `node -e "JSON.parse(fs.readFileSync('packages/a.ts')); fs.mkdirSync('dist', {recursive: true})"`;
  write("package.json", { dependencies, scripts: { build } });
  for (const file of [
    "scripts/bundle.mjs",
    "scripts/bundle-server.mjs",
    "tsconfig.json",
    "tsconfig.build.json",
    "packages/a.ts",
    "services/b.ts",
  ])
    write(file, 1);
  lock("1.0.0");
  const script = join(root, "scripts/setup.mjs");
  cpSync(join(ROOT, "scripts/setup.mjs"), script);
  const env = { npm_config_offline: "true", npm_config_local_prefix: root };
  const steps = async () => (await runCli([], { script, env })).stderr.match(/^(Installing|Building|Set-up stopped)/gm);

  expect(await steps()).toEqual(["Installing", "Building"]);
  expect(existsSync(join(root, "node_modules/part"))).toBe(true);
  expect(await steps()).toBe(null);
  lock("1.0.0");
  expect(await steps()).toEqual(["Building"]);
  lock("2.0.0");
  expect(await steps()).toEqual(["Installing", "Building"]);
  writeFileSync(join(root, "packages/a.ts"), "broken");
  expect(await steps()).toEqual(["Building", "Set-up stopped"]);
  expect(await steps()).toEqual(["Building", "Set-up stopped"]);
});
