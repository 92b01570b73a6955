import { existsSync, readFileSync } from "node:fs";

export const HAS_PEAK_MEMORY = existsSync("/proc/self/status");

/** In MB. The figure of `getrusage` would not do: on Linux it starts at the size of the parent process. */
export function peakMemory(pid: number | "self"): number {
  return peakIn(readFileSync(`/proc/${pid}/status`, "utf8"));
}

/** From the text of a process's status file. */
export function peakIn(status: string): number {
  const kilobytes = /^VmHWM:\s*(\d+)/m.exec(status)?.[1];
  if (!kilobytes) throw new Error("The system does not tell a process's peak memory.");
  return (Number(kilobytes) * 1024) / 1e6;
}

/** In MB. Where there is no status file, it is the figure of `getrusage`. */
export function ownPeakMemory(): number {
  return HAS_PEAK_MEMORY ? peakMemory("self") : (process.resourceUsage().maxRSS * 1024) / 1e6;
}
