import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";
import { findPython } from "../../scripts/python.mjs";

/** Has IfcOpenShell, pandas, pytest, pip and setuptools. Tests skip themselves where it is undefined. */
export const clientPython = findPython("client");
/** Has pycrdt and websockets. */
export const pycrdtPython = findPython("pycrdt");

export const PYTHON_CLIENT = fileURLToPath(new URL("../../clients/python/", import.meta.url));

/** Puts the package `ifcsync` on Python's path. */
export const pythonEnvironment = () => ({ ...process.env, PYTHONPATH: `${PYTHON_CLIENT}src`, PYTHONUTF8: "1" });

/** Runs `clientPython`. Resolves with stdout, or rejects with all its output. */
export function runPython(args: string[], env: Record<string, string> = {}, cwd?: string): Promise<string> {
  const options = { cwd, env: { ...pythonEnvironment(), ...env } };
  return new Promise((resolve, reject) => {
    if (!clientPython) throw new Error("Python is missing. Install micromamba, and let `npm test` fetch it.");
    execFile(clientPython, args, options, (error, stdout) =>
      error ? reject(new Error(`${error.message}\n${stdout}`)) : resolve(stdout),
    );
  });
}
