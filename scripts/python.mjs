// Provides the Python environments of the tests and checks, from conda-forge, in a cache folder.
// `node scripts/python.mjs TOOL ARGS...` runs a tool of the environment `client`, such as ruff or mypy.
import { execFile, spawnSync } from "node:child_process";
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { reportMissing } from "./programs.mjs";

const script = fileURLToPath(import.meta.url);
const cache = join(dirname(dirname(script)), "node_modules", ".cache", "ifcsync-python");

/** There are two, since conda-forge builds this pycrdt only for Python 3.14, and this IfcOpenShell only up to 3.13. */
const ENVIRONMENTS = {
  client: [
    "python=3.13",
    "ifcopenshell=0.8.4",
    // IfcOpenShell's geometry kernel, without the viewer that would bring VTK and Qt.
    "occt=*=novtk*",
    // IfcOpenShell imports it without depending on it.
    "lark=1",
    "pandas=3.0",
    "pytest=9.1",
    "pip=26.2",
    "setuptools=84.0",
    "ruff=0.16.9",
    "mypy=1.20.0",
  ],
  pycrdt: ["python=3.14", "pycrdt=0.12.50", "websockets=16.0"],
};

/** It is written last, so an environment that is half made, or made of other versions, is made again. */
const stamp = (name) => join(cache, name, "ifcsync-packages");
const packages = (name) => ENVIRONMENTS[name].join("\n");

/** The path of the environment's interpreter, or undefined. */
export function findPython(name) {
  if (!existsSync(stamp(name)) || readFileSync(stamp(name), "utf8") !== packages(name)) return undefined;
  return join(cache, name, process.platform === "win32" ? "python.exe" : "bin/python");
}

async function createEnvironment(name) {
  const prefix = join(cache, name);
  rmSync(prefix, { recursive: true, force: true });
  // Compiling every module ahead takes longer than compiling the few that are imported.
  const options = ["--yes", "--quiet", "--no-pyc", "--override-channels", "--channel", "conda-forge"];
  await promisify(execFile)("micromamba", ["create", "--prefix", prefix, ...options, ...ENVIRONMENTS[name]], {
    timeout: 900_000,
  });
  writeFileSync(stamp(name), packages(name));
}

/** Warns of each environment that cannot be had. In CI that is an error. They share downloads, so they take turns. */
export async function providePython(names = Object.keys(ENVIRONMENTS)) {
  for (const name of names.filter((name) => !findPython(name))) {
    console.error(`Fetching the Python environment ${name} (micromamba create)`);
    try {
      await createEnvironment(name);
    } catch (error) {
      console.error(error.code === "ENOENT" ? "micromamba is not on the PATH." : error.message);
      reportMissing(`The Python environment ${name} could not be made with micromamba.`);
    }
  }
}

if (process.argv[1] === script) {
  await providePython(["client"]);
  const python = findPython("client");
  if (python) process.exitCode = spawnSync(python, ["-m", ...process.argv.slice(2)], { stdio: "inherit" }).status ?? 1;
}
