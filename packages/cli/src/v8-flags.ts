import { setFlagsFromString } from "node:v8";

/**
 * A full check or a large commit runs much code once. With V8's defaults, compiling that code takes as long as the
 * work, and the instances that it decodes in passing go straight into the old heap, where they wait for a full
 * collection. The flags hold for the whole process, with its workers.
 */
export function tuneForLongJobs(): void {
  setFlagsFromString("--max-inlined-bytecode-size-cumulative=200");
  setFlagsFromString("--no-allocation-site-pretenuring");
}
