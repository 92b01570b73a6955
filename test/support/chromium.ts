import { type Browser, chromium } from "playwright-core";
import { findProgram, programEnvironment } from "../../scripts/programs.mjs";

export function chromiumPath(): string | undefined {
  return findProgram("chromium");
}

/** Headless, with WebGL in software for the pages that ask for it. */
export function launchChromium(executablePath = chromiumPath()): Promise<Browser> {
  if (!executablePath) throw new Error("chromium is not on the PATH. Install it, or let `npm test` fetch it.");
  return chromium.launch({
    executablePath,
    env: { ...process.env, ...programEnvironment("chromium", executablePath) },
    args: [
      "--use-angle=swiftshader",
      "--enable-unsafe-swiftshader",
      "--disable-gpu-compositing",
      "--disable-quic",
      // A page does not live long enough to gain from optimised code.
      "--js-flags=--no-opt --no-maglev --single-threaded-gc",
    ],
  });
}
