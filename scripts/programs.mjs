// Finds the programs that tests run, or unpacks their Debian packages into a cache folder, which needs no root.
import { spawnSync } from "node:child_process";
import {
  accessSync,
  constants,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const cache = join(dirname(dirname(fileURLToPath(import.meta.url))), "node_modules", ".cache", "ifcsync-programs");

const DEBIAN_KEYS = "/usr/share/keyrings/debian-archive-keyring.gpg";

/**
 * For each program: its Debian package, the folder in which that puts it, and other packages to unpack with it.
 * `files` are the names that it may have, the best first.
 * A copy older than `oldest` is passed over. `suite` is a Debian release that has a newer one, whose binary needs no
 * library of that release.
 */
export const PROGRAMS = {
  "nats-server": { debianPackage: "nats-server", folder: "usr/sbin", oldest: "2.10.23", suite: "trixie" },
  nginx: { debianPackage: "nginx", folder: "usr/sbin" },
  // Not usr/bin, whose script would look for the browser in /usr/lib. It draws no text without a font.
  // The headless shell draws pages as the whole browser does, but no window around each, which costs more than the page.
  chromium: {
    debianPackage: "chromium-headless-shell",
    files: ["chromium-headless-shell", "chromium"],
    folder: "usr/lib/chromium",
    alongside: ["chromium-common", "fonts-dejavu-core"],
  },
};

function isExecutable(path) {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

function isAtLeast(path, oldest) {
  const version = spawnSync(path, ["--version"], { encoding: "utf8" }).stdout?.match(/\d+\.\d+\.\d+/)?.[0];
  return version !== undefined && version.localeCompare(oldest, "en", { numeric: true }) >= 0;
}

/** Its path, or undefined. */
export function findProgram(name) {
  const { debianPackage, folder, files = [name], oldest } = PROGRAMS[name];
  const folders = [...(process.env.PATH ?? "").split(delimiter), `/${folder}`, join(cache, debianPackage, folder)];
  return files
    .flatMap((file) => folders.map((place) => join(place, process.platform === "win32" ? `${file}.exe` : file)))
    .find((path) => isExecutable(path) && (!oldest || isAtLeast(path, oldest)));
}

/** What a copy that was unpacked into the cache needs in its environment, to find its libraries and fonts. */
export function programEnvironment(name, path = findProgram(name)) {
  const root = join(cache, PROGRAMS[name].debianPackage);
  if (!path?.startsWith(root)) return {};
  const libraries = readdirSync(root, { recursive: true }).filter((file) => /\.so(\.\d+)*$/.test(file));
  const folders = new Set(libraries.map((file) => join(root, dirname(file))));
  const fonts = join(root, "fonts.conf");
  const places = '<dir prefix="relative">usr/share/fonts</dir><cachedir prefix="xdg">fontconfig</cachedir>';
  if (!existsSync(fonts)) writeFileSync(fonts, `<fontconfig>${places}</fontconfig>`);
  return { LD_LIBRARY_PATH: [...folders].join(delimiter), FONTCONFIG_FILE: fonts };
}

function run(cwd, command, ...args) {
  const { status, error, stdout, stderr } = spawnSync(command, args, { cwd, encoding: "utf8", timeout: 300_000 });
  if (status !== 0) throw new Error(`${command} failed: ${error?.message ?? stderr.trim()}`);
  return stdout;
}

/** Options that point apt at another release, on the mirror that this machine uses. */
function optionsForSuite(work, suite) {
  const mirrors = run(work, "apt-get", "indextargets", "--no-release-info", "--format", "$(REPO_URI)").split("\n");
  const mirror = mirrors.find((address) => address.endsWith("/debian/"));
  if (!mirror) throw new Error("apt knows no mirror of Debian.");
  const list = join(work, "sources.list");
  writeFileSync(list, `deb [signed-by=${DEBIAN_KEYS}] ${mirror} ${suite} main\n`);
  return ["-o", `Dir::Etc::SourceList=${list}`, "-o", "Dir::Etc::SourceParts=-"];
}

/** With the packages that it needs and this machine lacks. Package lists of its own spare `apt-get update` root. */
export function fetchProgram(name) {
  const { debianPackage, alongside = [], suite } = PROGRAMS[name];
  mkdirSync(cache, { recursive: true });
  const work = mkdtempSync(join(cache, "download-"));
  try {
    mkdirSync(join(work, "lists", "partial"), { recursive: true });
    const own = ["-o", `Dir::State::Lists=${join(work, "lists")}`, "-o", `Dir::Cache=${work}`];
    if (suite) own.push(...optionsForSuite(work, suite));
    const apt = (...args) => run(work, "apt-get", ...own, ...args);
    apt("update");
    const plan = suite ? "" : apt("install", "--simulate", "--no-install-recommends", debianPackage);
    apt(
      "download",
      ...new Set([debianPackage, ...alongside, ...[...plan.matchAll(/^Inst (\S+)/gm)].map((match) => match[1])]),
    );
    for (const file of readdirSync(work)) if (file.endsWith(".deb")) run(work, "dpkg-deb", "-x", file, "root");
    rmSync(join(cache, debianPackage), { recursive: true, force: true });
    renameSync(join(work, "root"), join(cache, debianPackage));
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
}

/** Warns now and at the end of the run, or throws in CI. */
export function reportMissing(missing) {
  if (!["", "false", "0"].includes(process.env.CI ?? "")) throw new Error(`${missing} CI must run its tests.`);
  const warn = () => console.error(`\n${"!".repeat(80)}\n${missing}\nITS TESTS ARE SKIPPED.\n${"!".repeat(80)}\n`);
  warn();
  process.once("exit", warn);
}

/** Warns of each program that cannot be had. In CI that is an error. */
export function providePrograms() {
  for (const name of Object.keys(PROGRAMS)) {
    if (findProgram(name)) continue;
    console.error(`Fetching ${name} (apt-get download)`);
    try {
      fetchProgram(name);
    } catch (error) {
      console.error(error.message);
    }
    if (findProgram(name)) continue;
    const { oldest } = PROGRAMS[name];
    reportMissing(`${name}${oldest ? ` ${oldest} or later` : ""} is not on the PATH, and could not be fetched.`);
  }
}
