import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";

/** The checkers install IfcOpenShell on first use, which workers must not do all at once. */
export function setup(): void {
  execFileSync(fileURLToPath(new URL("../../../../shared/tools/ifc-python", import.meta.url)), ["-c", ""]);
}
