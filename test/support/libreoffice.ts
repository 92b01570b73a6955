import { execFile, spawnSync } from "node:child_process";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";

const run = promisify(execFile);

/** In CI it is installed. Unlike the other programs of the tests, it does not run from an unpacked package. */
export async function provideLibreOffice(): Promise<void> {
  if (spawnSync("soffice", ["--version"]).status === 0) return;
  if (["", "false", "0"].includes(process.env.CI ?? "")) {
    throw new Error("This test needs LibreOffice's soffice on the PATH. Debian has it in libreoffice-calc-nogui.");
  }
  const [command, ...first] = process.getuid?.() === 0 ? ["apt-get"] : ["sudo", "-n", "apt-get"];
  const options = { env: { ...process.env, DEBIAN_FRONTEND: "noninteractive" }, maxBuffer: 2 ** 26 };
  await run(command, [...first, "update"], options);
  await run(command, [...first, "install", "-y", "--no-install-recommends", "libreoffice-calc-nogui"], options);
}

/** Opens workbooks and saves them again under `folder`. Resolves with the new paths. */
export async function saveThroughLibreOffice(files: string[], folder: string): Promise<string[]> {
  const profile = `-env:UserInstallation=${pathToFileURL(join(folder, "profile"))}`;
  await run("soffice", [profile, "--headless", "--convert-to", "xlsx", "--outdir", join(folder, "saved"), ...files]);
  return files.map((file) => join(folder, "saved", basename(file)));
}
