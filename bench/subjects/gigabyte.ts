import { HAS_PEAK_MEMORY } from "../peak-memory.ts";
import { grown, largest } from "../peer-tools.ts";
import type { Subject } from "../subject.ts";
import { importIntoServer } from "./import.ts";

const GIGABYTE = 1e9;

export const gigabyte: Subject = {
  name: "gigabyte",
  title: "A file of 1 GB",
  async *run(models) {
    const small = largest(models);
    const times = Math.ceil(GIGABYTE / small.bytes.length);
    const large = times > 1 ? grown(small, times) : small;
    const ours = await importIntoServer(large, HAS_PEAK_MEMORY);
    const smaller = await importIntoServer(small, false);
    yield {
      measure: "Import until edited",
      subject: { label: large.name, figures: [ours.milliseconds] },
      peer: { label: small.name, figures: [smaller.milliseconds] },
    };
    if (ours.peak === undefined) return;
    yield {
      measure: "Peak memory",
      unit: "MB",
      subject: { label: "import, findings and export", figures: [ours.peak] },
      peer: { label: "the file", figures: [large.bytes.length / 1e6] },
    };
  },
};
