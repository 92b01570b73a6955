import { isGzip, isZip } from "#formats";
import { say } from "#messages/storage";
import { problemError } from "#protocol";
import type { Upload } from "../calls/importing.ts";

const MAX_WAITING = 100;
const MAX_WAIT_MS = 60_000;
const RETRY_SECONDS = 10;
/** Real models shrink to between a fifth and a tenth. */
const PACKING_RATIO = 8;

/** An estimate, for a file that may be gzipped or zipped. */
export function unpackedSize(upload: Upload): number {
  if (upload instanceof Uint8Array) return upload.length * (isGzip(upload) || isZip(upload) ? PACKING_RATIO : 1);
  const files = ("models" in upload ? upload.models : [upload]).flatMap((model) => [model, ...model.attachments]);
  return files.reduce((sum, { bytes }) => sum + bytes.length, 0);
}

/** Work that waits its turn for memory. What is larger than all of it runs alone. */
export class MemoryQueue {
  private taken = 0;
  private running = 0;
  private readonly waiting: { readonly bytes: number; admit(): void }[] = [];

  constructor(private readonly capacity: number) {}

  get reserved(): number {
    return this.taken;
  }

  /** Resolves with the function that gives the bytes back. */
  reserve(bytes: number): Promise<() => void> {
    return new Promise((resolve, reject) => {
      if (this.waiting.length >= MAX_WAITING) throw full();
      const deadline = setTimeout(() => {
        this.waiting.splice(this.waiting.indexOf(turn), 1);
        reject(full());
        this.admit();
      }, MAX_WAIT_MS);
      const admit = (): void => {
        clearTimeout(deadline);
        resolve(() => {
          this.taken -= bytes;
          this.running--;
          this.admit();
        });
      };
      const turn = { bytes, admit };
      this.waiting.push(turn);
      this.admit();
    });
  }

  private admit(): void {
    for (let [next] = this.waiting; next; [next] = this.waiting) {
      if (this.running > 0 && this.taken + next.bytes > this.capacity) return;
      this.waiting.shift();
      this.taken += next.bytes;
      this.running++;
      next.admit();
    }
  }
}

function full(): Error {
  const detail = say("memoryBusy");
  return problemError("unavailable", detail, { retryAfter: RETRY_SECONDS });
}
