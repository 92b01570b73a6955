// Installs and builds whatever is missing or stale, so that `npm start` and `npm test` work on a fresh clone.
import { spawn, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const root = dirname(dirname(fileURLToPath(import.meta.url)));
const stamp = join(root, "dist", ".sources");

function lockedPackages(file) {
  return existsSync(join(root, file)) ? JSON.parse(readFileSync(join(root, file), "utf8")).packages : {};
}

/** By version and not by date: a checkout or a copy changes dates and no package. */
function isInstalled() {
  const installed = lockedPackages("node_modules/.package-lock.json");
  return Object.entries(lockedPackages("package-lock.json")).every(([path, wanted]) => {
    if (path === "") return true;
    // Optional packages are mostly binaries for other platforms.
    if (!(path in installed)) return wanted.optional === true;
    return installed[path].version === wanted.version && existsSync(join(root, path));
  });
}

function sourcesDigest() {
  const sources = ["packages", "services"]
    .flatMap((folder) => readdirSync(join(root, folder), { recursive: true }).map((file) => join(folder, file)))
    .filter((file) => /\.(tsx?|json|css|html|svg)$/.test(file) && !file.endsWith(".test.ts"));
  const hash = createHash("sha256");
  for (const file of [
    "package.json",
    "package-lock.json",
    "tsconfig.json",
    "tsconfig.build.json",
    "scripts/bundle.mjs",
    "scripts/bundle-server.mjs",
    ...sources.sort(),
  ]) {
    const { size, mtimeMs } = statSync(join(root, file));
    hash.update(`${file} ${size} ${mtimeMs}\n`);
  }
  return hash.digest("hex");
}

/** Output goes to stderr, which leaves stdout to the command that follows. */
function npm(doing, command) {
  console.error(`${doing} (npm ${command})`);
  // On Windows npm is a .cmd file, which only a shell runs.
  const { status } = spawnSync(`npm ${command}`, { cwd: root, shell: true, stdio: ["ignore", 2, 2] });
  if (status !== 0) {
    console.error(`Set-up stopped: npm ${command} failed.`);
    process.exit(1);
  }
}

const [major, minor] = process.versions.node.split(".").map(Number);
if (major < 20 || (major === 20 && minor < 19)) {
  console.error(`ifcsync needs Node.js 20.19 or later, and this is ${process.versions.node}.`);
  process.exit(1);
}

// The compiler is a development dependency, which NODE_ENV=production would leave out.
// No package needs its install script, and this one's `prepare` would come back here.
if (!isInstalled()) npm("Installing", "ci --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error");

// While the build runs. This process ends only after it, and what it fails to fetch is for vitest to report.
if (process.argv.includes("--test-programs")) {
  spawn(process.execPath, [join(root, "scripts", "test-programs.mjs")], { stdio: ["ignore", 2, 2] });
}

const digest = sourcesDigest();
if (!existsSync(stamp) || readFileSync(stamp, "utf8") !== digest) {
  rmSync(stamp, { force: true });
  npm("Building", "run build --silent");
  writeFileSync(stamp, digest);
}
