import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { chromiumPath, launchChromium } from "../support/chromium.ts";
import { Cli, ROOT, scratchFolder } from "../support/cli.ts";
import { expectExampleProject } from "../support/sites/example-project.ts";
import { run } from "./shell.ts";

const PROGRAM = `
import { type Commit, connect, EditError } from "ifcsync/client";

export async function edit(server: string, token: string, name: string) {
  const client = await connect({ server, token, model: "model" });
  const { entities } = await client.search({ type: "IfcWall", limit: 1 });
  const { key } = await client.load(entities[0].key);
  const commit: Commit = await client.set(key, "Name", name);
  // @ts-expect-error A revision is a number, which shows that the types are not "any".
  const revision: string = commit.revision;
  const refused = await client.set(key, "Name", 42).catch((error: unknown) => error instanceof EditError);
  const seen = client.get(key)?.attributes.Name;
  client.close();
  return { revision, seen, refused };
}`;

const read = (file: string) => readFileSync(join(ROOT, file), "utf8");
const work = mkdtempSync(join(tmpdir(), "ifcsync-install-"));
const [repository, context] = [join(work, "repository"), join(work, "context")];
const projects = { "a git URL": join(work, "from git"), "a packed file": join(work, "from file") };

async function install(project: string, source: string): Promise<void> {
  mkdirSync(project);
  writeFileSync(join(project, "package.json"), '{"type": "module"}');
  await run(project, "npm", "install", source);
}

async function installFromGit(): Promise<void> {
  const author = ["-c", "user.name=test", "-c", "user.email=test@example.com", "-c", "commit.gpgsign=false"];
  await run(repository, "git", "init", "--quiet");
  await run(repository, "git", "add", ".");
  await run(repository, "git", ...author, "commit", "--quiet", "--message", "Working tree");
  await install(projects["a git URL"], `git+${pathToFileURL(repository)}`);
}

/** Packs only what .dockerignore lets through, so that this build stands for the image's too. */
async function installFromFile(): Promise<void> {
  for (const [, path] of read(".dockerignore").matchAll(/^!(.+)$/gm))
    cpSync(join(repository, path), join(context, path), { recursive: true });
  await run(context, "npm", "ci", "--include=dev");
  expect(existsSync(join(context, "dist")), "npm ci leaves building to npm run build").toBe(false);
  const [{ filename }] = JSON.parse(await run(context, "npm", "pack", "--json", "--pack-destination", work));
  await install(projects["a packed file"], join(work, filename));
}

beforeAll(async () => {
  const files = await run(ROOT, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard");
  for (const file of files.split("\0"))
    if (file && existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(repository, file));
  for (const outcome of await Promise.allSettled([installFromGit(), installFromFile()]))
    if (outcome.status === "rejected") throw outcome.reason;
});
afterAll(() => rmSync(work, { recursive: true, force: true }));

test("all that the Dockerfile copies is in its context, or built from it", () => {
  const sources = [...read("infra/Dockerfile").matchAll(/^COPY (?:--\S+ )*(.+) \S+$/gm)].flatMap(([, paths]) =>
    paths.replaceAll("/app/", "").split(" "),
  );
  expect(sources).toContain("dist");
  expect(sources.filter((path) => !existsSync(join(context, path)))).toEqual([]);
});

describe.each(Object.entries(projects))("installed from %s", (_source, project) => {
  async function serve() {
    const cwd = scratchFolder();
    cpSync(join(ROOT, "examples/building.ifc"), join(cwd, "model.ifc"));
    const script = join(project, "node_modules/.bin/ifcsync");
    const cli = new Cli(["serve", "model.ifc", "--port", "0"], { cwd, script });
    const [, url, token, link] = await cli.printed(/Address: (\S+)\nToken: +(\S+)\n.*Editor: +(\S+)\n/s);
    return { cli, cwd, script, url, token, link };
  }

  test("it holds the build, and no sources, tests or build tools", async () => {
    const files = readdirSync(join(project, "node_modules/ifcsync"), { recursive: true }).map(String);
    expect(files).toEqual(expect.arrayContaining(["LICENSE", "NOTICE", join("dist", "web", "main.js")]));
    expect(files.filter((file) => /^(packages|services|test|scripts|dist\/\.)|\.test\./.test(file))).toEqual([]);
    expect(readdirSync(join(project, "node_modules"))).not.toContain("typescript");
    const version = await run(project, "npm", "exec", "--offline", "--", "ifcsync", "--version");
    expect(version.trim()).toBe(JSON.parse(read("package.json")).version);
  });

  test("with no file, it serves the example project from its workers: models, meshes, clash, issue and proposal", async () => {
    const script = join(project, "node_modules/.bin/ifcsync");
    const cwd = scratchFolder();
    const probe = `--import=${new URL("note-workers.mjs", import.meta.url)}`;
    const env = { IFCSYNC_EXAMPLE: "", NODE_OPTIONS: probe, WORKERS_FILE: join(cwd, "workers.txt") };
    const cli = new Cli(["serve", "--port", "0"], { cwd, script, env });
    const [, url, token, link] = await cli.printed(/Address: (\S+)\nToken: +(\S+)\n.*Editor: +(\S+)\n/s);
    expect(new URLSearchParams(new URL(link).hash.slice(1)).get("path")).toBe("/projects/example");
    await expectExampleProject(url, token);
    const installed = realpathSync(join(project, "node_modules/ifcsync/dist/server"));
    expect(new Set(readFileSync(env.WORKERS_FILE, "utf8").trim().split("\n"))).toEqual(
      new Set(["model", "geometry", "mesh"].map((job) => join(installed, `${job}-worker.js`))),
    );
    expect([await cli.stop(), cli.stderr]).toEqual([0, ""]);
  });

  test("the SDK has types under both module resolutions, and edits from Node", async () => {
    writeFileSync(join(project, "edit.ts"), PROGRAM);
    const tsc = [join(ROOT, "node_modules/typescript/bin/tsc"), "edit.ts", "--strict", "--target", "es2022"];
    await Promise.all([
      run(project, process.execPath, ...tsc, "--module", "nodenext", "--skipDefaultLibCheck"),
      run(project, process.execPath, ...tsc, "--module", "preserve", "--skipLibCheck", "--noEmit"),
    ]);
    const { cli, cwd, script, url, token } = await serve();
    const call = `import { edit } from "./edit.js"; console.log(JSON.stringify(await edit(...process.argv.slice(1))))`;
    const printed = await run(project, process.execPath, "--input-type=module", "-e", call, "--", url, token, "Node");
    expect(JSON.parse(printed)).toEqual({ revision: 2, seen: "Node", refused: true });
    await run(cwd, script, "export", "model", "-o", "out.ifczip", "--server", url, `--token=${token}`);
    expect(JSON.parse(await run(cwd, script, "validate", "out.ifczip", "--json"))).toHaveProperty("findings");
    expect(await cli.stop()).toBe(0);
  });

  test.skipIf(!chromiumPath())("its editor shows an edit that a bundle of the SDK makes in a browser", async () => {
    const { outputFiles, warnings } = await build({
      stdin: { contents: PROGRAM, loader: "ts", resolveDir: project },
      bundle: true,
      write: false,
      globalName: "program",
    });
    expect(warnings).toEqual([]);
    const { url, token, link } = await serve();
    const browser = await launchChromium();
    onTestFinished(() => browser.close());
    const [editor, page] = [await browser.newPage({ locale: "en-GB" }), await browser.newPage()];
    const faults: string[] = [];
    editor.context().on("weberror", (fault) => faults.push(String(fault.error())));
    editor.context().on("response", (response) => response.status() >= 400 && faults.push(response.url()));
    editor.setDefaultTimeout(120_000);
    const geometry = editor.context().waitForEvent("response", {
      predicate: (response) => response.url().includes("/meshes/"),
      timeout: 120_000,
    });
    await Promise.all([editor.goto(link), geometry]);

    await page.goto(`${url}/healthz`);
    const call = `${outputFiles[0].text}; program.edit(...${JSON.stringify([url, token, "Bundled"])})`;
    expect(await page.evaluate(call)).toEqual({ revision: 2, seen: "Bundled", refused: true });
    await editor.getByRole("combobox", { name: /^Search name/ }).fill("Bundled");
    await editor.getByRole("treeitem", { name: "Bundled" }).waitFor();
    expect(faults).toEqual([]);
  });
});
