// What a worker asks of V8 and of the system, so that it takes no more memory and processor than it needs.
import { constants, getPriority, setPriority } from "node:os";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

/** A collection takes some tens of milliseconds, which less than this is not worth. */
const WORTH_COLLECTING_BYTES = 16 * 1024 * 1024;
/** Linux then gives it a sixth of the time that an ordinary thread gets. */
const NICER_BY = 8;

/**
 * When the cores are all busy, the main thread and the small models' edits come before this thread's work. Only on
 * Linux is the priority a thread's own: elsewhere it is the whole process's.
 */
export function yieldProcessor(): void {
  if (process.platform === "linux") setPriority(Math.min(getPriority() + NICER_BY, constants.priority.PRIORITY_LOW));
}

/**
 * Returns a function to tell what the thread's models weigh, which frees those that were let go. Their bytes are
 * outside V8's heap, so a thread that has nothing else to do would keep them for good.
 */
export function collectingReleased(): (weight: number) => void {
  setFlagsFromString("--expose-gc");
  const collect: () => void = runInNewContext("gc");
  let [last, released] = [0, 0];
  return (weight) => {
    released += Math.max(0, last - weight);
    last = weight;
    if (released < WORTH_COLLECTING_BYTES) return;
    released = 0;
    // A weak reference keeps its target until the turn in which it was made has ended.
    setImmediate(collect);
  };
}
